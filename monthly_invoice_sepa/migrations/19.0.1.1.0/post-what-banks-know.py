"""Record what banks may already know, and apply the new checks to existing mandates.

In direct_debit_batch it sets `downloaded_on` and `is_frozen`: a file that exists may have been
downloaded. In direct_debit_collection it sets `creditor_identifier` and `creditor_name` from the
file. In res_company and account_payment_method_line it compacts `sepa_creditor_identifier` and
`initiating_party_identifier`. In account_banking_mandate it works out `is_default` and
`account_problem` again, and fills the `former_` fields of those that a former system used.
"""

import re

from odoo import SUPERUSER_ID, api
from odoo.sql_db import Cursor
from odoo.tools import split_every

from odoo.addons.monthly_invoice_sepa.rules import text

CREDITOR = re.compile(r"<Cdtr>\s*<Nm>([^<]*).*?<CdtrSchmeId>.*?<Othr>\s*<Id>([^<]*)", re.DOTALL)


def migrate(cr: Cursor, version: str) -> None:
    env = api.Environment(cr, SUPERUSER_ID, {"active_test": False, "tracking_disable": True})
    for model in ("res.company", "account.payment.method.line"):
        for record in env[model].search([]):
            names = ("sepa_creditor_identifier", "initiating_party_identifier")
            typed = {name: record[name] for name in names}
            if text.tidy_identifiers(typed) != typed:
                record.write(typed)
    for batch in env["direct.debit.batch"].search([("sepa_file_id", "!=", False)]):
        if not batch.sent_on:
            batch.downloaded_on = batch.executed_on
        if found := CREDITOR.search((batch.sepa_file_id.raw or b"").decode()):
            batch._find_collections(("mandate_id", "!=", False)).write(
                {"creditor_name": found[1], "creditor_identifier": text.compact(found[2])}
            )
        env.invalidate_all()
    model = env["account.banking.mandate"]
    for mandates in split_every(1000, model.search([], order="id").ids, model.browse):
        for name in ("is_default", "account_problem"):
            env.add_to_compute(model._fields[name], mandates)
        mandates._remember_former_use()
        env.invalidate_all()
