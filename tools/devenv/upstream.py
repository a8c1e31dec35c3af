"""A pytest plugin for the OCA suites: the tests that must fail with our addons, and why.

The marks are strict, so a listed test that starts to pass fails the command.
"""

import pytest

SUITES = ["subscription_oca", "account_payment_sepa_direct_debit"]

CORRECTED = {
    "test_subscription_oca_sub_cron_error": (
        "It expects one subscription's error to abort the daily job. "
        "Here that subscription fails alone, and the run shows the cause."
    ),
    "test_subscription_oca_sub5_workflow": (
        "It deletes the invoices that the button made, expecting drafts. "
        "Here the button follows the template's mode, which says to post them."
    ),
    "test_x_subscription_oca_pricelist_related": (
        "It expects another pricelist and quantity to give a line a discount of 100%. "
        "Here an agreed price stays until someone updates it."
    ),
    "test_generate_invoice_advances_recurring_next_date": (
        "It expects one period to be billed of a subscription that is months behind. "
        "Here every period that is due is billed, each once."
    ),
}


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    for item in items:
        if reason := CORRECTED.get(item.name):
            item.add_marker(pytest.mark.xfail(reason=reason, strict=True))
