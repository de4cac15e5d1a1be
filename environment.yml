# From the project's folder: conda env create -f environment.yml
name: labkit
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14  # left open, this takes a Python for which pip must compile packages
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .[test]
