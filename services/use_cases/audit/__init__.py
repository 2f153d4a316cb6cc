"""The audit trail: a hash chain for each project, and its verification."""
