"""Every job is submitted, claimed, computed and stored in the same way. `services.job_types` does the computing."""
