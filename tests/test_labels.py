"""Users' own instructions quote some labels, so those stay. Obscure ones do not come back."""

import polib
import pytest

from devenv import project, translations

KEPT = (
    *("Minimum amount for direct debits", "Sale Journal", "Bank Journal"),
    *("Direct Debit", "Regenerate", "Start Date of Billing Period", "End Date of Billing Period"),
    *("Generate Payment From Direct Debits In Batch", "Subscription Category", "Start Date"),
    *("End Date", "Journal", "Payment Method", "Direct Debits to Pay", "Total", "Execute"),
    *("Update Direct Debits", "Send to customers", "Cancel All Payments", "Direct Debits"),
    *("Direct Debit Reference", "Amount Paid", "Executing User", "Execution Time"),
    "Number of Payments Executed",
)
OBSCURE = (
    *("Smaller Invoices", "Other Subscriptions", "Paid by direct debit:"),
    *("Second Booked As", "Extra Rate", "Number Sequence"),
)


def texts(addon):
    path = translations.path(addon)
    return {entry.msgid for entry in polib.pofile(path)} if path.exists() else set()


def test_the_labels_of_payment_batches_stay():
    assert set(KEPT) - texts("monthly_invoice") == set()


@pytest.mark.parametrize("addon", project.addons())
def test_no_screen_has_an_obscure_label(addon):
    assert texts(addon) & set(OBSCURE) == set()
