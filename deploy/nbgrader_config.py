"""nbgrader's settings for the course. Installing labkit puts this file where nbgrader finds it.

A file of the same name in the class's folder takes precedence.
"""

c = get_config()  # noqa: F821

# nbgrader allows a cell 30 seconds. A check may take longer, and still pass.
c.Execute.timeout = 300
