"""What Shift+Tab shows of a public function."""

import inspect

from tests.test_public_names import modules


def test_each_has_a_docstring_and_a_signature_that_a_student_can_read():
    for module in modules():
        for name in module.__all__:
            if inspect.isfunction(function := getattr(module, name)):
                assert function.__doc__, name
                assert "numpy._typing" not in str(inspect.signature(function)), name
