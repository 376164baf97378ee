# conda env create --file envs/conda.yaml && conda activate wearout && pip install --no-deps .
name: wearout
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python >=3.11
  - pip
  - pip:
      - --requirement requirements.txt
