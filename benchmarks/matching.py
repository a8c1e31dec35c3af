"""One statement line for a whole batch, in which each debit pays off an invoice of its own."""

import base64
from datetime import date, timedelta
from typing import Any

from lxml import etree  # type: ignore[import-untyped, unused-ignore]

from odoo.api import Environment
from odoo.tools import split_every

from odoo.addons.invoice_run.models.chunked_job import taking_shortcuts

from . import books, jobs

STATEMENT = """<?xml version="1.0" encoding="UTF-8"?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.02"><BkToCstmrStmt>
<GrpHdr><MsgId>BENCHMARK</MsgId><CreDtTm>{day}T20:00:00</CreDtTm></GrpHdr>
<Stmt><Id>1</Id><Acct><Id><IBAN>{account}</IBAN></Id></Acct>
<Ntry><Amt Ccy="EUR">{amount:.2f}</Amt><CdtDbtInd>CRDT</CdtDbtInd><Sts>BOOK</Sts>
<BookgDt><Dt>{day}</Dt></BookgDt>
<BkTxCd><Domn><Cd>PMNT</Cd><Fmly><Cd>IDDT</Cd><SubFmlyCd>PMDD</SubFmlyCd></Fmly></Domn></BkTxCd>
<NtryDtls><Btch><MsgId>{file}</MsgId></Btch></NtryDtls></Ntry>
</Stmt></BkToCstmrStmt></Document>"""


def invoices(env: Environment, count: int) -> None:
    """Invoices of one debit each, and a batch for them."""
    category, plan = env.ref("monthly_invoice.category_three_years"), books.products(env)[0]
    usual = {
        "invoice_payment_term_id": env.ref("monthly_invoice.payment_term_03").id,
        "direct_debit_category_id": category.id,
    }
    moves = env["account.move"].with_context(tracking_disable=True)
    for some in split_every(100, enumerate(books.customers(env, count))):
        values = [books.invoice(p, [(plan, books.prices(n)[0])], **usual) for n, p in some]
        with taking_shortcuts(env):
            moves.create(values).action_post()
            env.invalidate_all()
    env["direct.debit.batch"].create(
        {
            "category_id": category.id,
            "include_other_subscriptions": True,
            "date_from": date.today(),
            "date_to": date.today() + timedelta(days=31),
            "payment_method_line_id": books.method(env).id,
        }
    )


def match(env: Environment) -> None:
    batch = env["direct.debit.batch"].search([])
    statement = STATEMENT.format(
        day=batch.collection_ids[0].payment_id.date,
        account=batch.journal_id.bank_account_id.sanitized_acc_number,
        amount=batch.amount_total,
        file=batch.sepa_message_id,
    )
    upload = env["payment.return.import"].create(
        {"data_file": base64.b64encode(statement.encode())}
    )
    upload.import_file()
    jobs.work_in_cron(env)


def paid(env: Environment) -> list[Any]:
    """How many invoices are Paid. None counts unless the one line is reconciled, and nothing of
    the batch is left on the outstanding account."""
    since = jobs.after_history(env)
    left = [
        ("account_id", "=", books.method(env).payment_account_id.id),
        ("move_id", ">", since),
        ("reconciled", "=", False),
    ]
    lines = env["account.bank.statement.line"].search([])
    if lines.mapped("is_reconciled") != [True] or env["account.move.line"].search_count(left):
        return [0]
    invoices = [("id", ">", since), ("move_type", "=", "out_invoice")]
    return [env["account.move"].search_count([*invoices, ("payment_state", "=", "paid")])]


def _asked_for(model: Any, view: Any, limit: int = 40) -> dict[str, Any]:
    """The fields that the web client reads for a view, with the first page of its lists."""
    fields: dict[str, Any] = {}
    depth = len(view.xpath("ancestor::field"))
    for node in view.xpath(f".//field[count(ancestor::field) = {depth}]"):
        field = model._fields[node.get("name")]
        asked = fields.setdefault(field.name, {})
        if field.type == "many2one":
            asked["fields"] = {"display_name": {}}
        elif (rows := node.find("list")) is not None:
            asked["fields"] = _asked_for(model.env[field.comodel_name], rows)
            asked["limit"] = int(rows.get("limit", limit))
    return fields


def _view(model: Any, kind: str) -> dict[str, Any]:
    return _asked_for(model, etree.fromstring(model.get_view(view_type=kind)["arch"]))


def screens(env: Environment) -> dict[str, Any]:
    """What the server does to show each of these, by name."""
    batch, debits = env["direct.debit.batch"].search([]), env["direct.debit"]
    form, row = _view(batch, "form"), _view(debits, "list")
    statuses = [("status", "in", ["to_collect", "received"])]
    return {
        "batch form": lambda: batch.web_read(form),
        "debit list": lambda: debits.web_search_read([], row, limit=80),
        "debit list, filtered by status": lambda: debits.web_search_read(statuses, row, limit=80),
        "debit list, grouped by status": lambda: debits.web_read_group(
            [], ["status"], ["amount:sum"]
        ),
    }
