"""The exit codes that docs/outputs.md promises. Of several, the highest is given."""

NOT_ANSWERED = 1
BAD_INPUT_OR_OUTPUT = 2
STOPPED_BY_SIGNAL = 128  # plus the signal's number, as shells have it
