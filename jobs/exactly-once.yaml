# Like live.yaml, but a consumer with isolation.level=read_committed sees each pose, take record
# and reject once, whatever fails. It sees them only at checkpoints, so these are closer together.

kafka:
  delivery: exactly_once

job:
  checkpoint_s: 1
