"""The context keys that are private to these addons, together so that none is used twice.

Where a key must not be usable over RPC, its value is an `object()`, which no request can send.
"""

# invoice_run
IN_JOB = "chunked_job"  # a run, a batch or an import is doing its items
INVOICE_DATE = "invoice_run_date"  # the date of the invoice that is being prepared
INVOICE_PERIOD = "invoice_run_period"  # the days that it bills, as a Span
CREATING = "invoice_run_creating"  # the model whose record is being created, with its lines
FROM_ORDER = "invoice_run_from_order"  # the subscription is made by confirming its order
PREVIEW = "invoice_run_preview"  # the run will be rolled back, so it must use up no number
IN_FORCE = "invoice_run_in_force"  # leave out the lines that are not in force today
KEEP_DATES = "keep_billing_dates"  # ignore the start and next dates that subscription_oca writes
SENDING = "invoice_run_sending"  # the invoices that are being sent are locked: LOCKED
ITEM_STATE = "item_state"  # from a run's buttons: the results to list

# invoice_run_usage
IN_DIALOG = "usage_in_dialog"  # a person is importing, and can be asked what a program is refused
USAGE_IMPORT = "usage_import_id"  # the dialog whose file a new format is being made for

# monthly_invoice
DEBIT_EDIT = "direct_debits"  # why debits change: FOLLOWING or CHECKED_LATER
WITHOUT_DEBITS = "without_direct_debits"  # do not split this payment term into debits
ONLY_FAILED = "only_failed"  # from a batch's button: list only the debits that failed

# monthly_invoice_sepa
BATCH_FILE = "batch_file"  # the part of a bank file that is being written: TRANSACTIONS or FRAME
POST_RETURN = "post_return"  # AT_ONCE: post a return's entry now, even if it is dated later
FOR_PAYMENT_ORDER = "for_payment_order"  # the payments being made are those of an OCA order
SEPA_METHOD_LINE = "sepa_method_id"  # from a batch's form: the payment method to plan dates for
ARCHIVE_MEMBER = "archive_member"  # the name of the zipped file that is being read
RETURN_OUTCOME = "outcome"  # for the mail about a return: "retry", "hold" or "stop"

# monthly_invoice_statement
OFFERED_TO_OCA = "offered_to_oca"  # a list for the new lines that OCA would reconcile by itself
WITHOUT_MATCHING = "without_matching"  # the import is to leave its new lines unmatched
HAS_STATEMENT = "has_statement"  # the file that is being imported is of use even with no return

# monthly_invoice_portal
MANDATE_LINK = "mandate_link"  # for the mail that asks for a mandate
