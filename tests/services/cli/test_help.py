import pytest


@pytest.mark.parametrize("group", [(), ("audit",), ("keys",), ("webhooks",)])
def test_no_summary_of_a_command_is_cut_short(kentei, group):
    _, commands = kentei(*group, "--help", terminal_width=78).stdout.split("Commands:")
    assert "..." not in commands


def test_the_options_of_a_results_file_follow_the_option_that_names_it(kentei):
    text = kentei("assess", "--help").stdout
    assert text.index("--results FILE") < text.index("--case NAME") < text.index("--cases-named NAME")
