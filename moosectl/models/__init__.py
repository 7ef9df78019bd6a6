"""The built-in models, one in each file. They use `moosectl.modelling` as a user's would."""
