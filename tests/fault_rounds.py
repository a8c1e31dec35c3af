"""Seeded rounds of billing, sending, collecting and matching, each with a fault. Runs inside Odoo.

Every worker is a forked process with its own connections, which runs Odoo's own scheduler. A
fault strikes at the worker's n-th query, so a seed gives the same points again.
"""

import base64
import multiprocessing
import os
import random
import signal
import socket
import threading
import time
import traceback
from datetime import timedelta
from functools import partial
from pathlib import Path

from odoo import Command, api, sql_db
from odoo.modules.registry import Registry
from odoo.service.model import retrying

from odoo.addons.base.models.ir_cron import IrCron
from odoo.addons.monthly_invoice_sepa.demo.billing_demo import CREDITOR, made_up_iban
from odoo.addons.monthly_invoice_sepa.tests import bank as bank_files

from devenv import postgres

SIZE, CHUNK = 6, 2
FAULTS = ("kill", "twice", "pay by hand", "restart")
MATCHING_FAULTS = ("kill", "twice", "kill the upload", "restart")
SENDING_FAULTS = ("kill", "twice", "kill", "restart")
SEND = "account.ir_cron_account_move_send"
DAILY = "subscription_oca.ir_cron_subscription_management"

BROKEN = {
    "a period without exactly one invoice": """
        SELECT s.id FROM sale_subscription s LEFT JOIN account_move m ON m.subscription_id = s.id
         GROUP BY s.id HAVING count(m.id) != 1 OR bool_or(m.state != 'posted')""",
    "an invoice without exactly one claim": """
        SELECT m.id FROM account_move m LEFT JOIN invoice_claim c ON c.move_id = m.id
         WHERE m.move_type = 'out_invoice' GROUP BY m.id HAVING count(c.id) != 1""",
    "an invoice without exactly one PDF and one message, with one mail": """
        SELECT m.id FROM account_move m
          LEFT JOIN ir_attachment pdf ON pdf.res_model = 'account.move' AND pdf.res_id = m.id
                AND pdf.mimetype = 'application/pdf'
          LEFT JOIN mail_message said ON said.model = 'account.move' AND said.res_id = m.id
                AND said.message_type = 'comment'
          LEFT JOIN mail_mail mail ON mail.mail_message_id = said.id
         WHERE m.move_type = 'out_invoice' GROUP BY m.id
        HAVING count(*) != 1 OR count(pdf.id) != 1 OR count(mail.id) != 1
         UNION SELECT move_id FROM invoice_run_item
         WHERE sent_by IS DISTINCT FROM 'email' OR send_reason IS NOT NULL""",
    "a payment that no collection owns, or a debit paid twice": """
        SELECT c.debit_id FROM account_payment p
          LEFT JOIN direct_debit_collection c ON c.payment_id = p.id AND c.state = 'collected'
         WHERE p.direct_debit_batch_id IS NOT NULL
         GROUP BY c.debit_id HAVING count(*) > 1 OR c.debit_id IS NULL""",
    "money that paid no invoice": "SELECT id FROM account_payment WHERE NOT is_reconciled",
    "an invoice left open": """
        SELECT id FROM account_move WHERE move_type = 'out_invoice' AND amount_residual != 0
         UNION SELECT move_id FROM direct_debit WHERE amount_open != 0""",
    "a gap in the numbers": """
        SELECT sequence_prefix FROM account_move GROUP BY journal_id, sequence_prefix
        HAVING count(DISTINCT sequence_number) != max(sequence_number) OR bool_or(made_sequence_gap)
            OR count(*) != max(sequence_number)""",
    "an entry out of balance": """
        SELECT move_id FROM account_move_line GROUP BY move_id HAVING sum(balance) != 0""",
    "a customer without exactly one mail": """
        SELECT c.partner_id FROM direct_debit_collection c
          LEFT JOIN direct_debit_notice n ON n.batch_id = c.batch_id AND n.partner_id = c.partner_id
          LEFT JOIN mail_message m ON m.model = 'direct.debit.notice' AND m.res_id = n.id
         WHERE c.state = 'collected' GROUP BY c.id HAVING count(m.id) != 1""",
    "a failure shown to the user": """
        SELECT reason FROM invoice_run_item WHERE state IN ('failed', 'pending')
         UNION SELECT reason FROM direct_debit_collection WHERE state IN ('failed', 'pending')""",
    "a batch without its file": """
        SELECT id FROM direct_debit_batch b WHERE sepa_file_id IS NULL
           AND EXISTS (SELECT FROM account_payment WHERE direct_debit_batch_id = b.id)""",
    "a batch without exactly one statement line, reconciled": """
        SELECT b.id FROM direct_debit_batch b
          LEFT JOIN account_bank_statement_line l ON l.debit_batch_id = b.id
         GROUP BY b.id HAVING count(l.id) != 1 OR NOT bool_and(l.is_reconciled)
         UNION SELECT id FROM account_bank_statement_line
         WHERE debit_batch_id IS NULL OR debit_note IS NOT NULL""",
    "a debit that is not matched exactly once, with its batch's line": """
        SELECT p.id FROM direct_debit_collection c JOIN account_payment p ON p.id = c.payment_id
          JOIN account_move_line i
            ON i.move_id = p.move_id AND i.account_id = p.outstanding_account_id
          LEFT JOIN account_partial_reconcile r ON r.debit_move_id = i.id
          LEFT JOIN account_move_line other ON other.id = r.credit_move_id
          LEFT JOIN account_bank_statement_line l
            ON l.move_id = other.move_id AND l.debit_batch_id = c.batch_id
         WHERE c.state = 'collected' GROUP BY p.id
        HAVING count(l.id) != 1 OR sum(r.amount) != p.amount OR p.is_matched IS NOT TRUE""",
    "money on the outstanding account that was not paid by hand": """
        SELECT i.id FROM account_move_line i LEFT JOIN account_payment p ON p.move_id = i.move_id
         WHERE i.account_id IN (SELECT outstanding_account_id FROM account_payment)
           AND i.parent_state = 'posted' AND i.amount_residual != 0
           AND (p.id IS NULL OR p.direct_debit_batch_id IS NOT NULL)""",
    "an invoice that is not paid": """
        SELECT id FROM account_move WHERE move_type = 'out_invoice' AND payment_state != 'paid'""",
    "matching left unfinished": """
        SELECT id FROM direct_debit_match WHERE is_working
         UNION SELECT match_id FROM direct_debit_match_item""",
}


def set_up(env):
    euro, company = env.ref("base.EUR"), env.company
    euro.active = True
    company.write(
        {"currency_id": euro.id, "sepa_creditor_identifier": CREDITOR, "email": "us@example.com"}
    )
    bank = env["account.journal"].search([("type", "=", "bank")], limit=1)
    env["billing.demo"]._set_up_sepa(bank)
    methods = bank.inbound_payment_method_line_ids
    methods.payment_account_id = methods.payment_account_id[:1]
    env["product.product"].create({"name": "Plan", "list_price": 1200, "type": "service"})
    env["product.pricelist"].create({"name": "Euros", "currency_id": euro.id})
    for name, value in (("inline_limit", 1), ("chunk_size", CHUNK)):
        env["ir.config_parameter"].set_param(f"invoice_run.{name}", value)
    wanted = env.ref(DAILY) | env.ref("invoice_run.cron_chunked_jobs")
    (env["ir.cron"].search([]) - wanted).active = False


def set_up_sending(env):
    """No server runs, so style sheets are asked of a port that refuses. Return its socket."""
    refusing = socket.socket()
    refusing.bind(("127.0.0.1", 0))
    url = f"http://127.0.0.1:{refusing.getsockname()[1]}"
    parameters = {"report.url": url, "report.print_delay": "1", "invoice_run.print_size": CHUNK}
    for name, value in parameters.items():
        env["ir.config_parameter"].set_param(name, value)
    env.ref("monthly_invoice.template_three_years").invoicing_mode = "invoice_send"
    return refusing


def subscribe(env, count=SIZE):
    """New customers with mandates and due subscriptions, and the daily job's turn."""
    partners = env["res.partner"].create(
        [{"name": f"Customer {n}", "email": f"c{n}@example.com"} for n in range(count)]
    )
    accounts = env["res.partner.bank"].create(
        [{"partner_id": partner.id, "acc_number": made_up_iban(partner.id)} for partner in partners]
    )
    signed = {"signature_date": env.company._billing_today() - timedelta(9), "state": "valid"}
    env["account.banking.mandate"].create(
        [{"partner_id": a.partner_id.id, "partner_bank_id": a.id, **signed} for a in accounts]
    )
    line = {"product_id": env["product.product"].search([("name", "=", "Plan")]).id}
    usual = {
        "template_id": env.ref("monthly_invoice.template_three_years").id,
        "pricelist_id": env["product.pricelist"].search([("name", "=", "Euros")]).id,
        "payment_term_id": env.ref("monthly_invoice.payment_term_03").id,
        "in_progress": True,
        "sale_subscription_line_ids": [Command.create(line)],
    }
    env["sale.subscription"].create([{"partner_id": partner.id, **usual} for partner in partners])
    env.ref(DAILY)._trigger()


def new_batch(env):
    today = env.company._billing_today()
    category = env.ref("monthly_invoice.category_three_years")
    values = {"category_id": category.id, "date_from": today - timedelta(1), "date_to": today}
    return env["direct.debit.batch"].create(values).id


def statement(env, batch_id):
    """The bank's camt.053, with one credit for the batch's file."""
    batch = env["direct.debit.batch"].browse(batch_id)
    payments = batch.collection_ids.filtered(lambda one: one.state == "collected").payment_id
    credit = bank_files.entry(
        sum(payments.mapped("amount")),
        bank_files.tag("Btch/MsgId", batch.sepa_message_id),
        side="CRDT",
        kind="IDDT/PMDD",
        day=payments[0].date,
    )
    return bank_files.statement(credit, account=batch.journal_id.bank_account_id.acc_number)


def upload(env, file):
    env["payment.return.import"].create({"data_file": base64.b64encode(file)}).import_file()


def at_the_same_moment(step):
    """For two processes: each has its snapshot of the database before either starts `step`."""
    both, waited = multiprocessing.Barrier(2), []

    def first_waiting(env):
        if not waited:
            env.cr.execute("SELECT 1")
            waited.append(both.wait(120))
        return step(env)

    return first_waiting


def broken_promises(env):
    found = {}
    for name, query in BROKEN.items():
        env.cr.execute(query)
        if rows := env.cr.fetchall():
            found[name] = rows
    return found


class Rounds:
    def __init__(self, database, cluster):
        self.database, self.cluster = database, Path(cluster)
        self.struck = dict.fromkeys(FAULTS, 0)
        self.struck |= {f"sending: {fault}": 0 for fault in SENDING_FAULTS}
        self.struck |= {f"matching: {fault}": 0 for fault in MATCHING_FAULTS}

    def transaction(self, step):
        """As a request does it: tried again after a collision, then committed."""
        with Registry(self.database).cursor() as cursor:
            env = api.Environment(cursor, api.SUPERUSER_ID, {})
            return retrying(partial(step, env), env)

    def fork(self, work, at=None, strike=None):
        sql_db.close_all()
        if pid := os.fork():
            return pid
        counted = iter(range(1, 10**9))
        random.seed()
        threading.current_thread().query_hooks = [lambda *_: next(counted) == at and strike()]
        try:
            work()
        except BaseException:
            traceback.print_exc()
            os._exit(1)
        os._exit(0)

    def together(self, *works):
        for pid in [self.fork(work) for work in works]:
            assert os.waitpid(pid, 0)[1] == 0

    def scheduler(self):
        IrCron._process_jobs(self.database)

    def cron(self):
        """The scheduler, until nothing is left. Time passes until the next interval, no more."""

        def next_interval(env):
            env.cr.execute("SELECT 1 FROM ir_cron_trigger WHERE cron_id = %s", env.ref(DAILY).ids)
            waiting = env.cr.fetchall() or any(env["chunked.job"]._working_jobs())
            env.ref("invoice_run.cron_chunked_jobs")._trigger()
            return bool(waiting or (env.ref(SEND).active and env["invoice.run.sending"]._ready(1)))

        for _ in range(20):
            self.scheduler()
            if not self.transaction(next_interval):
                return
        raise AssertionError("the jobs never finish")

    def second_worker(self):
        def work(env):
            if env.ref(SEND).active:
                return env["invoice.run.sending"]._send_chunk(CHUNK)
            return sum(
                job._work_chunk() for jobs in env["chunked.job"]._working_jobs() for job in jobs
            )

        while self.transaction(work):
            pass

    def disturbed(self, fault, chance, start, stage="", queries=450):
        """Start a job and have the scheduler work on it, with the fault; then let it recover."""

        def whole():
            self.transaction(start)
            self.scheduler()

        if fault == "twice":
            self.together(whole, lambda: (self.transaction(start), self.second_worker()))
            self.struck[stage + fault] += 1
        elif fault in ("kill", "restart"):
            self.transaction(start)
            strike = self.stop_postgres if fault == "restart" else self.kill_self
            pid = self.fork(self.scheduler, chance.randint(1, queries), strike)
            status = os.waitpid(pid, 0)[1]
            if fault == "kill":
                self.struck[stage + fault] += os.WIFSIGNALED(status)
            elif not (self.cluster / "postmaster.pid").exists():
                self.struck[stage + fault] += 1
                postgres.embedded(self.cluster, cleanup_mode=None).ensure_postgres_running()
        else:
            whole()
        self.together(self.cron)

    def kill_self(self):
        os.kill(os.getpid(), signal.SIGKILL)

    def stop_postgres(self):
        """An immediate shutdown: the next start is a crash recovery."""
        lock = self.cluster / "postmaster.pid"
        os.kill(int(lock.read_text().split()[0]), signal.SIGQUIT)
        while lock.exists():
            time.sleep(0.05)

    def pay_by_hand(self, chance):
        def pay(env, share):
            invoice = env["account.move"].search(
                [("move_type", "=", "out_invoice"), ("amount_residual", ">", 0)],
                order="id desc",
                limit=1,
            )
            if invoice:
                wizards = env["account.payment.register"].with_context(
                    active_model="account.move", active_ids=invoice.ids
                )
                values = {"amount": round(invoice.amount_residual * share, 2)}
                methods = env["account.payment.method.line"]
                manual = [("code", "=", "manual"), ("payment_account_id", "!=", False)]
                values["payment_method_line_id"] = methods.search(manual, limit=1).id
                wizards.create(values).action_create_payments()

        for share in (1, 0.5):
            time.sleep(chance.uniform(0, 0.4))
            self.transaction(partial(pay, share=share))

    def send(self, fault, chance):
        self.transaction(lambda env: env.ref(SEND).write({"active": True}))
        self.disturbed(fault, chance, lambda env: env.ref(SEND)._trigger(), "sending: ", 250)
        self.transaction(lambda env: env.ref(SEND).write({"active": False}))

    def match(self, fault, chance, batch_id):
        file = self.transaction(partial(statement, batch_id=batch_id))
        # Odoo's file store refuses a file while another process is still writing the same one.
        self.transaction(lambda env: env["ir.attachment"].create({"name": "camt", "raw": file}))
        start = partial(upload, file=file)
        if fault == "kill the upload":
            pid = self.fork(lambda: self.transaction(start), chance.randint(1, 150), self.kill_self)
            self.struck[f"matching: {fault}"] += os.WIFSIGNALED(os.waitpid(pid, 0)[1])
        elif fault == "twice":
            start = at_the_same_moment(start)
        self.disturbed(fault, chance, start, "matching: ", queries=300)

    def play(self, seed):
        chance, fault = random.Random(seed), FAULTS[seed % len(FAULTS)]
        self.transaction(subscribe)
        by_hand = lambda env: env["sale.subscription"].cron_subscription_management()  # noqa: E731
        self.disturbed(fault, chance, by_hand if fault == "twice" else lambda env: None)
        self.send(SENDING_FAULTS[seed % len(SENDING_FAULTS)], chance)
        batch_id = self.transaction(new_batch)

        def press(button):
            return lambda env: getattr(env["direct.debit.batch"].browse(batch_id), button)()

        if fault == "pay by hand":
            self.transaction(press("action_execute"))
            self.together(self.scheduler, partial(self.pay_by_hand, chance))
            self.struck[fault] += 1
        self.disturbed(fault, chance, press("action_execute"))
        # Two who press at once are told to wait for each other, so that is no fault here.
        self.disturbed(
            "kill" if fault == "twice" else fault, chance, press("action_send_to_customers")
        )
        self.transaction(press("action_mark_sent"))
        self.match(MATCHING_FAULTS[seed % len(MATCHING_FAULTS)], chance, batch_id)
        broken = self.transaction(broken_promises)
        assert not broken, f"seed {seed}, {fault}: {broken}"
