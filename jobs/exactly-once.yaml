# This job is like live.yaml, but a consumer with isolation.level=read_committed sees each pose,
# take record and reject only once, even after a failure. Messages become visible only at a
# checkpoint, so checkpoints are more frequent here.

kafka:
  delivery: exactly_once

job:
  checkpoint_s: 1
