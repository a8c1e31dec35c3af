from odoo import Command

from .common import PROFILES, ApiCase


class TestAccess(ApiCase):
    def setUp(self):
        super().setUp()
        self.addCleanup(lambda: getattr(self.registry, "_login_failures", {}).clear())

    def test_the_ways_to_sign_in(self):
        self.clerk.password = "sésame:ouvre-toi"
        for auth in (
            (self.clerk_key, ""),
            ("clerk", "sésame:ouvre-toi"),
            ("clerk", self.clerk_key),
        ):
            self.call("GET", PROFILES, auth=auth)
        self.call("GET", PROFILES, auth=None, headers={"Authorization": f"Bearer {self.key}"})

    def test_what_gives_no_access(self):
        expired = self.new_key(self.manager, expiry="2001-01-01")
        for key in (expired, self.new_key(self.manager, scope="browser"), "0" * 40, "a\x00"):
            self.refused("Authorization", "GET", PROFILES, 401, auth=(key, "X"))
        for header in ("Basic ???", "Bearer", "Bearer é", "Digest x"):
            self.refused(
                "Authorization", "GET", PROFILES, 401, auth=None, headers={"Authorization": header}
            )
        self.clerk.active = False
        self.refused("Authorization", "GET", PROFILES, 401, auth=(self.clerk_key, "X"))

    def test_a_browser_session_gives_no_access(self):
        self.authenticate("admin", "admin")
        response = self.refused("Authorization", "GET", PROFILES, 401, auth=None)
        self.assertIn("Basic", response.headers["WWW-Authenticate"])
        self.refused(
            "7.7%", "POST", PROFILES, json=self.minimal(tax=7.7), auth=(self.clerk_key, "")
        )

    def test_two_factor_sign_in_leaves_only_keys(self):
        self.clerk.password = "a long password"
        self.clerk.totp_secret = "JBSWY3DPEHPK3PXP"
        self.refused("Two-factor", "GET", PROFILES, 401, auth=("clerk", "a long password"))
        self.call("GET", PROFILES, auth=(self.clerk_key, ""))

    def test_odoos_throttle_applies_to_passwords(self):
        self.clerk.password = "a long password"
        self.env["ir.config_parameter"].set_param("base.login_cooldown_after", 2)
        for _twice in range(2):
            self.call("GET", PROFILES, 401, auth=("clerk", "mistyped"))
        response = self.call("GET", PROFILES, 429, auth=("clerk", "a long password"))
        self.assertEqual(response.headers["Retry-After"], "60")
        self.call("GET", PROFILES)

    def test_the_rate_counts_each_users_calls_refused_or_not(self):
        self.env["ir.config_parameter"].set_param(
            "invoice_recurring_profile_api.calls_per_minute", 2
        )
        self.call("GET", PROFILES)
        self.call("GET", f"{PROFILES}/0", 404)
        response = self.refused("2 calls a minute", "GET", PROFILES, 429)
        self.assertIn(int(response.headers["Retry-After"]), range(1, 61))
        self.call("GET", PROFILES, auth=(self.clerk_key, ""))
        self.cr.execute("UPDATE profile_api_rate SET since = since - INTERVAL '1 minute'")
        self.call("GET", PROFILES)

    def test_a_call_has_its_users_rights(self):
        path = f"{PROFILES}/{self.created()['id']}"
        stranger = self.new_key(self.new_user("stranger")), ""
        for address in (PROFILES, path, "clients", "recurringprofileitems"):
            self.call("GET", address, 403, auth=stranger)
        auditor = self.new_key(self.new_user("auditor", "account.group_account_readonly")), ""
        self.call("GET", path, auth=auditor)
        for method, address in (("POST", PROFILES), ("PUT", path), ("DELETE", path)):
            self.call(method, address, 403, auth=auditor, json=self.minimal())

    def test_a_call_has_its_users_companies(self):
        company = self.env["res.company"].create({"name": "Second"})
        client = self.new_customer("Their Client", company_id=company.id)
        self.manager.company_ids = [Command.link(company.id)]
        theirs = self.created(client_id=client.id, items=[{"item": "A", "price_unit": 1}])
        self.assertEqual(self.profiles.browse(theirs["id"]).company_id, company)
        clerk = {"auth": (self.clerk_key, "")}
        for name in (PROFILES, "recurringprofileitems"):
            self.assertEqual(self.call("GET", name, **clerk).json(), {name: []})
        for method in ("GET", "PUT", "DELETE"):
            self.call(method, f"{PROFILES}/{theirs['id']}", 404, **clerk)
        self.call("GET", f"clients/{client.id}", 404, **clerk)
        self.refused("client_id", "POST", PROFILES, json=self.minimal(client_id=client.id), **clerk)
        path = f"{PROFILES}/{self.created()['id']}"
        self.refused("another company", "PUT", path, json={"client_id": client.id})
