"""``python -m labkit`` is the ``labkit`` command."""

from labkit.course.cli import main

if __name__ == "__main__":
    main(prog_name="labkit")
