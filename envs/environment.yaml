# conda env create --file envs/environment.yaml && conda activate casecast && pip install --no-deps --editable .
name: casecast
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - pip
  - pip:
      - --requirement requirements.lock
