name: hfvoice-training
channels: [conda-forge]
dependencies:
  - python=3.11
  - pytorch-cpu=2.13.0
  - numpy=2.4.6
  - scipy=1.17.1
  - pysoundfile=0.14.0
  - pesq=0.0.4
  - onnxruntime=1.26.0
