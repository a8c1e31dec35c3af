from .common import PROFILES, ApiCase

ITEMS = "recurringprofileitems"


class TestItemsAndInvoices(ApiCase):
    def test_an_item_is_created_changed_and_deleted_on_its_own_route(self):
        profile, other = self.created(items=[{"item": "A", "price_unit": 1}]), self.created()
        new = {"recurring_profile_id": profile["id"], "item": "B", "price_unit": 5}
        for _twice in range(2):
            response = self.call("POST", ITEMS, 201, json=new, headers={"Idempotency-Key": "b"})
        [item] = response.json()[ITEMS]
        path = f"{ITEMS}/{item['id']}"
        self.assertTrue(response.headers["Location"].endswith(path))
        self.call("PUT", path, json={ITEMS: [item | {"quantity": 3}]})
        self.assertEqual(self.get(f"{PROFILES}/{profile['id']}")[0]["subtotal"], 16)
        self.refused("cannot move", "PUT", path, json={"recurring_profile_id": other["id"]})
        self.refused(
            "recurring_profile_id: required",
            "POST",
            ITEMS,
            json=new | {"recurring_profile_id": None},
        )
        self.refused(
            "no profile 999999", "POST", ITEMS, json=new | {"recurring_profile_id": 999999}
        )
        self.call("DELETE", path)
        self.call("DELETE", path, 404)
        self.assertEqual(self.get(f"{PROFILES}/{profile['id']}")[0]["subtotal"], 1)

    def test_included_items_that_differ_are_ignored_with_a_warning(self):
        profile = self.created(items=[{"item": "A", "price_unit": 1}])
        path, [item] = f"{PROFILES}/{profile['id']}", profile[ITEMS]
        self.assertNotIn("Warning", self.call("PUT", path, json=profile).headers)
        for sent in ([item | {"quantity": 2}], [], [item, {"item": "B"}], "x"):
            response = self.call("PUT", path, json=profile | {ITEMS: sent})
            self.assertRegex(response.headers["Warning"], r"^299 .* Send items\.")
            self.assertEqual(response.json()[PROFILES][0]["subtotal"], 1)
        self.assertIn(
            "Warning",
            self.call("POST", PROFILES, 201, json=self.minimal(**{ITEMS: [item]})).headers,
        )

    def test_a_profiles_invoices(self):
        own, _other = (self.created(items=[{"item": "A", "price_unit": price}]) for price in (7, 9))
        self.run_cron("invoice_recurring_profile.cron_create_invoices")
        path = f"{PROFILES}/{own['id']}/invoices"
        [invoice] = self.call("GET", f"{path}?include=client.name").json()["invoices"]
        self.assertEqual(
            [invoice[name] for name in ("total", "status", "date", "client")],
            [7, "draft", self.today, {"id": self.customer.id, "name": self.customer.name}],
        )
        self.assertEqual(self.call("GET", f"{path}?where=status=posted").json(), {"invoices": []})
        self.call("POST", path, 405)
        self.call("GET", f"{PROFILES}/999999/invoices", 404)

    def test_answers_and_errors_carry_the_rate_limit(self):
        self.env["ir.config_parameter"].set_param(
            "invoice_recurring_profile_api.calls_per_minute", 2
        )
        for path, status, left in (
            (PROFILES, 200, "1"),
            ("nothing", 404, "0"),
            (PROFILES, 429, "0"),
        ):
            headers = self.call("GET", path, status).headers
            self.assertEqual(
                (headers["X-RateLimit-Limit"], headers["X-RateLimit-Remaining"]), ("2", left)
            )
            self.assertIn(int(headers["X-RateLimit-Reset"]), range(1, 61))
