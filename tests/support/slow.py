"""The tests that `make test` leaves out, so that it takes under five minutes from a fresh clone on two cores."""

SUITES = (
    # These start, stop and break the service's processes.
    "tests/deployment/",
    "tests/faults/",
    "tests/rules/test_packs.py",
    "tests/services/cli/test_service_commands.py",
    "tests/services/test_client.py",
    "tests/services/use_cases/jobs/test_crashes.py",
    "tests/services/use_cases/jobs/test_long_jobs.py",
    "tests/services/use_cases/jobs/test_queues.py",
    "tests/services/use_cases/webhooks/test_running.py",
    "tests/test_wheel.py",
    # These draw sheets and pages, some of them in a browser, or write exports.
    "tests/services/cli/test_analyze_command.py",
    "tests/services/cli/test_assess_command.py",
    "tests/services/outputs/",
    "tests/services/server/pages/",
    "tests/services/use_cases/audit/test_sealed_sheet.py",
    # These use random or large inputs.
    "tests/calc/dynamics/test_random_dampers.py",
    "tests/calc/dynamics/test_random_frames.py",
    "tests/rules/test_hints.py",
    "tests/rules/test_properties.py",
    "tests/services/server/http/test_generated_client.py",
    "tests/services/server/http/test_kept_histories.py",
    "tests/services/server/http/test_limits.py",
    "tests/services/server/http/test_schemathesis.py",
    "tests/services/server/http/test_uploads.py",
)


def is_slow(test):
    """A test is slow if it is in one of the suites above, runs on PostgreSQL, or is marked `slow`."""
    on_postgresql = hasattr(test, "callspec") and test.callspec.params.get("backend") == "postgresql"
    return test.nodeid.startswith(SUITES) or on_postgresql or test.get_closest_marker("slow") is not None
