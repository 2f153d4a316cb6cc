"""Webhooks through the commands and the real processes."""

import json

from click.testing import CliRunner

from rules.registry import kinds
from services.cli import main
from services.use_cases.audit.verify import verify
from services.use_cases.webhooks.manage import add, summaries
from services.use_cases.webhooks.receiver import TIMEOUT_S
from tests.support.stack import until
from tests.support.store import Store

SOON_S = TIMEOUT_S - 3  # sooner than anything that waited for a slow receiver


def test_the_commands_show_the_secret_once_and_keep_credentials_out_of_the_trail(new_stack, receiver):
    stack = new_stack()

    def webhooks(*arguments):
        return CliRunner().invoke(main, ["webhooks", *arguments, "--data-dir", str(stack.settings.data_dir)])

    url = receiver.url.replace("//", "//user-name:pass-word@") + "?token=in-query"
    (secret,) = webhooks("add", url, "--project", "east").stdout.splitlines()
    assert secret.startswith("whsec_")
    assert webhooks("add", url, "--project", "west").stdout.strip() != secret
    refused = webhooks("add", url.replace("http", "ftp"))
    assert (refused.exit_code, refused.stdout, "url: must look like" in refused.stderr) == (2, "", True)

    east, west = json.loads((as_json := webhooks("list", "--json")).stdout)["items"]
    listed = webhooks("list", "--project", "east")
    assert listed.stdout == f"{east['id']}\teast\t{receiver.url}\t0 waiting\n"
    ambiguous = webhooks("remove", receiver.url)
    assert (ambiguous.exit_code, west["id"] in ambiguous.stderr) == (2, True)
    assert [webhooks("remove", name).exit_code for name in (east["id"], east["id"], receiver.url)] == [0, 2, 0]
    assert webhooks("list").stdout == ""

    events = Store(stack).sql("SELECT action, body FROM events WHERE project = 'east' ORDER BY sequence")
    assert [event.action for event in events] == ["webhook.added", "webhook.removed"]
    shown = f"{events}{as_json.output}{refused.output}{ambiguous.output}"
    assert [word for word in (secret[6:], "user-name", "pass-word", "in-query") if word in shown] == []
    assert "/hook" not in str(events)
    assert verify(stack.database).broken is None


def test_slow_receivers_hold_up_nothing_and_their_events_outlive_the_process(new_stack, backend, new_receiver):
    stack = new_stack(backend, lease_s=3).start()
    sound, hanging, dripping = receivers = new_receiver(), new_receiver(), new_receiver()
    hanging.answer, dripping.answer = hanging.hang, dripping.drip
    secrets = [add(stack.database, each.url, "default").secret for each in receivers]

    def check():
        job = stack.http.post("/v1/checks", json={"members": [kinds()["timber_brb"].example]}).json()
        return job["id"]

    first = check()
    until(lambda: hanging.posts and dripping.posts)
    jobs = {first, check()}
    until(lambda: {each.job for each in sound.posts} == jobs, SOON_S)
    sender = stack.worker or stack.server
    sender.terminate()
    assert sender.wait(SOON_S) == 0

    hanging.answer = dripping.answer = sound.answer
    stack.start_worker("--queue", "checks", "--concurrency", 1) if stack.worker else stack.start_server()
    until(lambda: not any(each.waiting for each in summaries(stack.database)))
    for receiver, secret in zip(receivers, secrets, strict=True):
        assert {each.job for each in receiver.accepted if each.is_signed_by(secret)} == jobs
        assert secret not in stack.log
