"""What every other part stands on: settings, errors, the store and the languages."""
