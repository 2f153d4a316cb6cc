"""The one life cycle of every job: submit, claim, compute, store. `types` says what each type computes."""
