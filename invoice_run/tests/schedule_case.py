from odoo import Command

from .common import BillingCase


class ScheduleCase(BillingCase):
    """A company that bills in Madrid's time."""

    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.company.billing_tz = "Europe/Madrid"
        cls.admin = cls.env.ref("base.user_admin")

    @classmethod
    def new_schedule(cls, **values):
        usual = {"name": "Schedule", "user_id": cls.admin.id}
        return cls.env["invoice.schedule"].create(usual | values)

    @classmethod
    def client_schedule(cls, fee=20, **values):
        concepts = [Command.create({"name": "Line rental", "price_unit": fee})] if fee else []
        return cls.new_schedule(
            **{"partner_id": cls.customer.id, "concept_ids": concepts, **values}
        )

    @classmethod
    def new_filter(cls, name, kind, domain=(), **values):
        values |= {"name": name, "kind": kind, "domain": repr(list(domain))}
        return cls.env["invoice.run.filter"].create(values)

    def tick(self, on=None, time="09:00:00"):
        if on:
            self.travel(on, time)
        self.env["invoice.schedule"]._cron_execute()
        self.env.invalidate_all()

    def by_hand(self, start="2027-02-01", end="2027-02-28", **values):
        values |= {"date_start": start, "date_end": end}
        return self.env["invoice.run.wizard"].create(values)

    def opened(self, action):
        return self.env[action["res_model"]].browse(action["res_id"])

    def run_now(self, scope):
        return self.opened(scope.action_run_now())

    def invoices(self, record):
        return self.env["account.move"].search(record.action_view_invoices()["domain"], order="id")

    def periods(self, schedule):
        return [(str(e.date_start), str(e.date_end)) for e in schedule.execution_ids.sorted("id")]
