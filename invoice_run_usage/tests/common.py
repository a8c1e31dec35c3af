from odoo.addons.invoice_run.tests.schedule_case import ScheduleCase


class UsageCase(ScheduleCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.usage = cls.env["invoice.usage"]
        cls.customer.write({"ref": "C1", "property_product_pricelist": cls.pricelist.id})
        cls.calls = cls.new_product(name="Calls", default_code="CALL", list_price=2)
        cls.all_usage = cls.env.ref("invoice_run_usage.filter_all_usage")

    def call(self, time="2027-02-10 10:00:00", quantity=1, **values):
        usual = {"partner_id": self.customer.id, "product_id": self.calls.id}
        return {**usual, "time": time, "quantity": quantity, **values}

    def use(self, *args, **values):
        return self.usage.create(self.call(*args, **values))

    def bill(self, *period, **values):
        return self.run_now(self.by_hand(*period, usage_filter_ids=self.all_usage.ids, **values))
