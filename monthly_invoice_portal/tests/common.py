import base64
import io
import re

from PIL import Image

from odoo.tests import HttpCase

from odoo.addons.invoice_run.tests.common import INVOICING
from odoo.addons.monthly_invoice_sepa.demo.billing_demo import made_up_iban
from odoo.addons.monthly_invoice_sepa.tests.common import SepaCase

IBAN = made_up_iban(555)


def picture():
    output = io.BytesIO()
    Image.new("RGBA", (40, 10), "black").save(output, "PNG")
    return base64.b64encode(output.getvalue()).decode()


class PortalCase(SepaCase, HttpCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.company.write({"street": "1 rue Neuve", "city": "Lyon"})
        cls.clerk, cls.requests = (
            cls.new_user("clerk", INVOICING),
            cls.env["direct.debit.mandate.request"],
        )

    def ask(self, customers, **values):
        dialog = (
            self.env["direct.debit.mandate.ask"]
            .with_user(self.clerk)
            .create({"partner_ids": customers.ids, **values})
        )
        dialog.action_send()
        dialog.action_send()
        return self.requests.search([("state", "=", "sent")])

    def post(self, path, page=None, **values):
        token = re.search(r'csrf_token: "(\w+)"', self.url_open(page or "/web/login").text)[1]
        response = self.url_open(path, data={"csrf_token": token, **values})
        self.env.invalidate_all()
        return response

    def sign_online(self, path, **values):
        usual = dict.fromkeys(("holder", "street", "city", "place", "signed_by"), "Jo")
        usual |= {"iban": IBAN, "country_id": self.env.ref("base.fr").id, "signature": picture()}
        return self.post(path, **usual | values)

    def mails_to(self, customer):
        return self.env["mail.mail"].search([("recipient_ids", "in", customer.ids)], order="id")
