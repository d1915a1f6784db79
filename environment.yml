# The same dependencies as pyproject.toml, for conda. A test keeps the two in agreement.
name: nfdmlab
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - anywidget>=0.11.0
  - cloudpickle>=3.1.3
  - h5py>=3.16.0
  - ipywidgets>=8.1.9
  - jupyterlab>=4.7.0
  - matplotlib>=3.11.2
  - numba>=0.68.1
  - numpy>=2.4.6
  - scipy>=1.17.1
  - tqdm>=4.70.2
  - traitlets>=5.16.1
  - xarray>=2026.9.0
  - pip
  - pip:
      - -e .
