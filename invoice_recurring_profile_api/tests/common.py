from odoo.tests import HttpCase

from odoo.addons.invoice_recurring_profile.tests.common import ProfileCase

PROFILES = "recurringprofiles"


class ApiCase(ProfileCase, HttpCase):
    """Calls go over HTTP with `requests`, by default with an accounting administrator's key."""

    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.env.ref("base.USD").active = True
        cls.key, cls.clerk_key = cls.new_key(cls.manager), cls.new_key(cls.clerk)

    @classmethod
    def new_key(cls, user, scope=None, expiry=None):
        return cls.env["res.users.apikeys"].with_user(user).sudo()._generate(scope, "Test", expiry)

    def call(self, method, path, status=200, **options):
        options.setdefault("auth", (self.key, "X"))
        response = self.opener.request(
            method, f"{self.base_url()}/api/{path}", timeout=120, **options
        )
        self.assertEqual(response.status_code, status, response.text[:500])
        self.assertEqual(response.headers["Content-Type"], "application/json")
        self.env.invalidate_all()
        return response

    def get(self, path=PROFILES, **params):
        return self.call("GET", path, params=params).json()[path.split("/")[0]]

    def minimal(self, **values):
        usual = {"currency": "USD", "frequency": "m", "start_date": self.today}
        return {"client_id": self.customer.id, **usual, **values}

    def created(self, **values):
        path = f"{PROFILES}?include=recurringprofileitems"
        return self.call("POST", path, 201, json=self.minimal(**values)).json()[PROFILES][0]

    def updated(self, profile, method="PUT", **values):
        path = f"{PROFILES}/{profile['id']}?include=recurringprofileitems"
        return self.call(method, path, json=values).json()[PROFILES][0]

    def refused(self, message, method, path, status=400, **options):
        response = self.call(method, path, status, **options)
        self.assertEqual(list(response.json()), ["message"])
        self.assertIn(message, response.json()["message"])
        return response
