"""Work in every state: one version of the addons leaves it, and a later one finishes it.

Like the story it runs inside whichever Odoo a test has set up. It needs the demo's SEPA set-up.
"""

import base64

from freezegun import freeze_time
from lxml import etree

from odoo import Command

from odoo.addons.queue_job.job import Job

from .story import TODAY, Story, same

LATER = "2027-04-16 09:00:00"
IBAN = "FR7699999000010000000099928"
REJECTION = """<Document xmlns="urn:iso:std:iso:20022:tech:xsd:pain.002.001.03"><CstmrPmtStsRpt>
<GrpHdr><MsgId>ANSWER-1</MsgId><CreDtTm>2027-03-10T08:00:00</CreDtTm></GrpHdr>
<OrgnlGrpInfAndSts><OrgnlMsgId>{file}</OrgnlMsgId><OrgnlMsgNmId>pain.008.001.08</OrgnlMsgNmId>
</OrgnlGrpInfAndSts><OrgnlPmtInfAndSts><TxInfAndSts><OrgnlEndToEndId>{debit}</OrgnlEndToEndId>
<TxSts>RJCT</TxSts><StsRsnInf><Rsn><Cd>AM04</Cd></Rsn></StsRsnInf>
<OrgnlTxRef><Amt><InstdAmt Ccy="EUR">123.00</InstdAmt></Amt></OrgnlTxRef>
</TxInfAndSts></OrgnlPmtInfAndSts></CstmrPmtStsRpt></Document>"""
MARCH = ("2027-03-01", "2027-03-31")


class Work:
    """Each piece has a customer and a category of its name. A month costs 100, plus 20% of tax."""

    def __init__(self, company):
        story = Story(company)
        self.setup, self.env = story.setup, story.env

    @freeze_time(TODAY, tick=True)
    def leave(self):
        tax = self.setup["account.tax"].create({"name": "Work 20%", "amount": 20})
        values = {"name": "Work", "type": "service", "taxes_id": tax.ids}
        self.product = self.setup["product.product"].create(values)

        self._monthly("Drafts", "2027-02-01", invoicing_mode="draft").manual_invoice()
        same(self._billed("Drafts"), self._february_and_march("draft"))

        paused = self._monthly("Paused", "2027-03-01", proration="day")
        paused.manual_invoice()
        paused.action_pause()

        self._contract("Half")
        self._collect("Half", "2027-03-01", "2027-07-31").action_mark_sent()
        same(self._invoices("Half").amount_residual, 600)

        self._contract("Unsent")
        assert self._collect("Unsent", *MARCH).sepa_file_id

        self._contract("Returned")
        batch = self._collect("Returned", *MARCH)
        batch.action_mark_sent()
        # The bank has added its fee to the amount, so the return waits for a person.
        file = REJECTION.format(
            file=batch.sepa_message_id, debit=batch.collection_ids.end_to_end_id
        )
        upload = {"data_file": base64.b64encode(file.encode())}
        self.env["payment.return.import"].create(upload).import_file()
        assert self._return().problem

        self._leave_a_payment_by_hand()
        self._leave_a_run()
        self._leave_taxes()

    def _leave_a_payment_by_hand(self):
        """By a method with no outstanding account, as Odoo makes it."""
        self._contract("By hand")
        journal = self.setup["account.journal"].create({"name": "Other bank", "type": "bank"})
        wizards = self.env["account.payment.register"].with_context(
            active_model="account.move", active_ids=self._invoices("By hand").ids
        )
        wizards.create(
            {"journal_id": journal.id, "amount": 1000}
        )._create_payments().action_validate()

    def _leave_taxes(self):
        """A line and an extra line with their product's tax, and the same with a reduced one."""
        usual, reduced = self.setup["account.tax"].create(
            [{"name": f"Kept {n}%", "amount": n} for n in (20, 10)]
        )
        self.product = self.product.create(
            {"name": "Taxed", "type": "service", "taxes_id": usual.ids}
        )
        subscription = self._monthly("Taxes", "2027-04-01")
        subscription.code = False  # as in any company but the first
        subscription.sale_subscription_line_ids.copy({"price_unit": 100, "tax_ids": reduced.ids})
        extra = {"polissa_id": subscription.id, "product_id": self.product.id, "price_unit": 100}
        extra["name"] = "Visit"
        self.env["giscedata.extra.line"].create([extra, extra | {"tax_ids": reduced.ids}])

    def _change_the_rate(self):
        subscription = self.env["sale.subscription"].search([("partner_id.name", "=", "Taxes")])
        product = subscription.sale_subscription_line_ids.product_id.with_env(self.setup)
        product.taxes_id = self.setup["account.tax"].create({"name": "New 21%", "amount": 21})
        subscription.manual_invoice()
        same(sorted(total for *_, total in self._billed("Taxes")), [110, 110, 121, 121])
        assert subscription.code

    def _leave_a_run(self):
        parameters = self.setup["ir.config_parameter"]
        limits = [{"key": f"invoice_run.{n}", "value": 1} for n in ("inline_limit", "chunk_size")]
        limits = parameters.create(limits)
        subscription = self._monthly("Queued", "2027-01-01").with_env(self.setup)
        dues = self.setup["invoice.source.subscription"]._find_due(subscription)
        run = self.setup["invoice.run"]._bill(dues, "button")
        run._start()
        self._do_a_queue_job(run)
        same((run.state, run.billed_count, run.queued_count), ("running", 1, 2))
        limits[0].unlink()

    @freeze_time(LATER, tick=True)
    def finish(self):
        self._finish_the_run()
        self._post_the_drafts()
        self._resume_and_bill()
        self._collect_the_rest()
        self._send_the_file()
        self._confirm_the_return()
        self._change_the_rate()
        self._collect_what_was_not_paid_by_hand()

    def _collect_what_was_not_paid_by_hand(self):
        batch = self._collect("By hand", "2027-03-01", "2027-12-31")
        same(self._in_file(batch, "InstdAmt"), ["80.00", "120.00"])

    def _finish_the_run(self):
        """One item by a queue job that the earlier version stored, and the last by the cron."""
        run = self._invoices("Queued").invoice_run_item_ids.run_id
        self._do_a_queue_job(run)
        same((run.state, run.billed_count, run.queued_count), ("running", 2, 1))
        self.setup["ir.config_parameter"].set_param("invoice_run.chunk_size", False)
        self.env.cr.commit()  # the cron has a transaction of its own
        same(self.setup.ref("invoice_run.cron_chunked_jobs").method_direct_trigger(), True)
        self.env.cr.commit()
        self.env.invalidate_all()
        same((run.state, run.billed_count, run.queued_count), ("done", 3, 0))
        january = ("2027-01-01", "2027-01-31", "posted", 120)
        same(self._billed("Queued"), [january, *self._february_and_march("posted")])

    def _post_the_drafts(self):
        drafts = self._invoices("Drafts")
        drafts.invoice_run_item_ids.run_id.action_post_drafts()
        drafts.subscription_id.manual_invoice()
        april = ("2027-04-01", "2027-04-30", "draft", 120)
        same(self._billed("Drafts"), [*self._february_and_march("posted"), april])

    def _resume_and_bill(self):
        subscription = self._invoices("Paused").subscription_id
        subscription.action_resume()
        subscription.manual_invoice()
        same(self._billed("Paused"), [(*MARCH, "posted", 120)])
        # The 22 paused days of March outweigh the second half of April.
        [credit] = subscription.invoice_ids - self._invoices("Paused")
        same((credit.move_type, credit.state), ("out_refund", "posted"))
        lines = credit.invoice_line_ids.sorted("start_date")
        same(
            [(str(line.start_date), str(line.end_date), line.price_subtotal) for line in lines],
            [("2027-03-10", "2027-03-31", 70.97), ("2027-04-16", "2027-04-30", -50)],
        )

    def _collect_the_rest(self):
        invoice = self._invoices("Half")
        creditor = self.setup.company.sepa_creditor_identifier
        self.setup.company.sepa_creditor_identifier = "DE98ZZZ09999999999"
        batch = self._collect("Half", "2027-03-01", "2027-12-31")
        same(self._in_file(batch, "Id").count(creditor), 5)  # declared as the former one
        same(self._in_file(batch, "InstdAmt"), 5 * ["120.00"])
        same(set(self._in_file(batch, "SeqTp")), {"RCUR"})
        same(invoice.direct_debit_ids.mapped("state"), 10 * ["paid"])
        payments = self.env["account.payment"].search([("partner_id.name", "=", "Half")])
        same((invoice.amount_residual, payments.mapped("amount")), (0, 10 * [120]))

    def _send_the_file(self):
        [collection] = self._invoices("Unsent").direct_debit_ids.collection_ids
        batch = collection.batch_id
        same(self._in_file(batch, "InstdAmt"), ["120.00"])
        same(self._in_file(batch, "EndToEndId"), [collection.end_to_end_id])
        same((batch.sent_on, collection.mandate_id.last_debit_date), (False, False))
        batch.action_mark_sent()
        same(str(batch.sent_on.date()), "2027-04-16")
        same(collection.mandate_id.last_debit_date, collection.collection_date)

    def _confirm_the_return(self):
        invoice, waiting = self._invoices("Returned"), self._return()
        same(invoice.amount_residual, 1080)
        waiting.line_ids.amount = 120
        waiting.action_confirm()
        same((waiting.state, waiting.collection_id.state), ("done", "returned"))
        same((waiting.reason_id.code, invoice.amount_residual), ("AM04", 1200))

    def _subscribe(self, name, template, start, price):
        customer = self.setup["res.partner"].create({"name": name, "email": "work@example.com"})
        line = {"product_id": self.product.id, "price_unit": price}
        return self.env["sale.subscription"].create(
            {
                "partner_id": customer.id,
                "template_id": template.id,
                "category_id": self.env["sale.subscription.category"].create({"name": name}).id,
                "pricelist_id": self.env.ref("invoice_run.demo_pricelist").id,
                "stage_id": self.env.ref("subscription_oca.subscription_stage_in_progress").id,
                "date_start": start,
                "sale_subscription_line_ids": [Command.create(line)],
            }
        )

    def _monthly(self, name, start, **values):
        values = {"name": name, "invoicing_mode": "invoice", **values}
        template = self.setup["sale.subscription.template"].create(values)
        return self._subscribe(name, template, start, 100)

    def _contract(self, name):
        """An invoice for March to December in ten debits of 120, and a mandate."""
        template = self.env.ref("monthly_invoice.template_three_years")
        subscription = self._subscribe(name, template, "2027-03-10", 1200)
        customer = subscription.partner_id.with_env(self.setup)
        customer.property_payment_term_id = self.env.ref("monthly_invoice.payment_term_06")
        owner = {"partner_id": customer.id}
        account = self.setup["res.partner.bank"].create(owner | {"acc_number": IBAN})
        signed = {"partner_bank_id": account.id, "signature_date": "2027-01-04", "state": "valid"}
        self.setup["account.banking.mandate"].create(owner | signed)
        subscription.manual_invoice()

    def _collect(self, name, first, last):
        method = self.env.ref("monthly_invoice.demo_batch").payment_method_line_id
        batch = self.env["direct.debit.batch"].create(
            {
                "category_id": self._invoices(name).subscription_id.category_id.id,
                "date_from": first,
                "date_to": last,
                "journal_id": method.journal_id.id,
                "payment_method_line_id": method.id,
            }
        )
        batch.action_execute()
        return batch

    def _do_a_queue_job(self, run):
        waiting = [("name", "=", run.display_name), ("state", "=", "pending")]
        job = Job.load(self.setup, self.setup["queue.job"].search(waiting, limit=1).uuid)
        job.perform()
        job.set_done()
        job.store()

    def _in_file(self, batch, tag):
        assert f"/{batch.sepa_file_id.id}?" in batch.action_download_file()["url"]
        return [
            found.text for found in etree.fromstring(batch.sepa_file_id.raw).iter(f"{{*}}{tag}")
        ]

    def _invoices(self, name):
        sold = [("partner_id.name", "=", name), ("move_type", "=", "out_invoice")]
        return self.env["account.move"].search(sold)

    def _return(self):
        return self.env["payment.return"].search([("answer_id", "!=", False)])

    def _billed(self, name):
        return sorted(
            (str(line.start_date), str(line.end_date), line.parent_state, line.price_total)
            for line in self._invoices(name).invoice_line_ids
        )

    def _february_and_march(self, state):
        return [("2027-02-01", "2027-02-28", state, 120), (*MARCH, state, 120)]
