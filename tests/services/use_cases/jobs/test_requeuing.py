from services.use_cases.jobs.requeuing import HANDED_BACK, LEASE_EXPIRED, was_handed_back


def test_a_job_that_was_handed_back_is_known_by_its_code_or_by_the_words_of_0_1_0():
    assert was_handed_back(HANDED_BACK | {"reason": "reworded"})
    assert was_handed_back({"reason": "the worker stopped"})
    assert not was_handed_back(LEASE_EXPIRED)
    assert not was_handed_back({"reason": "the lease expired"})
