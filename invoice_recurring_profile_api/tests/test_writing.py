import json
from datetime import timedelta

from odoo import fields

from .common import PROFILES, ApiCase

ITEMS = [
    {"item": "Item 1", "description": "Nuts & bolts", "price_unit": 10, "quantity": 2},
    {"item": "Item 2", "description": "Two\nlines", "price_unit": 30, "quantity": 1},
]


class TestWriting(ApiCase):
    def test_create_read_update_and_delete(self):
        texts = {"company_info": "Lumen\nLyon", "bill_to": "Brunel\r\nParis"}
        given = self.minimal(start_date="2020-03-01", tax=20, **texts)
        response = self.call("POST", PROFILES, 201, json=given | {"items": ITEMS})
        (profile,) = response.json()[PROFILES]
        path = f"{PROFILES}/{profile['id']}"
        self.assertEqual(response.headers["Location"], f"{self.base_url()}/api/{path}")
        self.assertRegex(profile["created_on"], r"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$")
        expected = (
            given
            | {name: profile[name] for name in ("id", "created_on", "updated_on")}
            | {"subtotal": 50, "tax_amount": 10, "total": 60, "invoices_created": 0}
            | dict.fromkeys(["tax2", "tax2_amount", "discount", "discount_amount"], 0)
            | dict.fromkeys(["template_id", "occurrences", "last_created", "language", "options"])
            | dict.fromkeys(["tax_on_tax", "autosend", "pay_online", "send_attachment"], False)
            | dict.fromkeys(
                ["title", "footer", "notes", "tax_text", "tax2_text", "discount_text"], ""
            )
        )
        self.assertEqual([profile, *self.get(path), *self.get()], [expected] * 3)
        items = self.get(path, include="recurringprofileitems")[0]["recurringprofileitems"]
        for item, sent in zip(items, ITEMS, strict=True):
            self.assertTrue(item.pop("id") and item.pop("created_on") and item.pop("updated_on"))
            rest = {"recurring_profile_id": profile["id"], "apply_tax": True, "seq": None}
            self.assertEqual(item, sent | rest)
        for method in ("POST", "PUT"):
            changed = self.updated(profile, method, footer=method, bill_to="Acme\nSan Jose")
            self.assertEqual((changed["footer"], changed["total"]), (method, 60))
        self.bill("2027-02-01")
        billed = self.get(path)[0]
        self.assertEqual((billed["invoices_created"], billed["last_created"]), (1, "2027-02-01"))
        self.call("DELETE", f"recurringprofile/{profile['id']}")
        self.refused("no profile", "GET", path, 404)
        self.assertEqual(self.runs().item_ids.move_id.amount_total, 60)
        self.call("DELETE", f"{PROFILES}/{self.created()['id']}")
        self.assertEqual(self.get(), [])

    def test_items_are_kept_changed_added_and_removed(self):
        profile = self.created(items=[*ITEMS, {"item": "Item 3", "price_unit": 5}])
        kept, changed, _removed = profile["recurringprofileitems"]
        new = {"item": "New item", "price_unit": 20, "quantity": 1}
        after = self.updated(
            profile, items=[{"id": kept["id"]}, {"id": changed["id"], "quantity": 2}, new]
        )
        items = after["recurringprofileitems"]
        self.assertEqual((items[0], items[1]["id"], after["total"]), (kept, changed["id"], 100))
        self.assertEqual([item["item"] for item in items], ["Item 1", "Item 2", "New item"])
        self.assertEqual(self.updated(profile, items=[])["total"], 0)

    def test_seq_orders_the_items_and_the_invoice(self):
        places = {"last": None, "second": 5, "first": 0}
        profile = self.created(
            items=[{"item": n, "price_unit": 1, "seq": s} for n, s in places.items()]
        )
        self.assertEqual([item["seq"] for item in profile["recurringprofileitems"]], [0, 5, None])
        lines = self.invoice(self.profiles.browse(profile["id"])).invoice_line_ids
        self.assertEqual(lines.mapped("name"), ["first", "second", "last"])

    def test_every_attribute_is_kept_and_may_be_sent_back(self):
        given = {
            "template_id": self.env.ref("account.account_invoices").id,
            "language": "en",
            "occurrences": 3,
            "options": {"colour": ["red"]},
            "tax": 20,
            "tax2": 5,
            "discount": 10,
            **dict.fromkeys(["tax_on_tax", "autosend", "pay_online", "send_attachment"], True),
            **{name: name for name in ("title", "notes", "tax_text", "tax2_text", "discount_text")},
        }
        items = [
            {"item": "A", "price_unit": 100},
            {"item": "B", "price_unit": 50, "apply_tax": False},
        ]
        profile = self.created(items=items, **given)
        self.assertEqual(profile, profile | given | {"tax2_amount": 5.4, "total": 158.4})
        self.assertEqual(self.profiles.browse(profile["id"]).language, "en_US")
        path = f"{PROFILES}/{profile['id']}?include=client,recurringprofileitems"
        read = self.call("GET", path).json()
        (one,) = read[PROFILES]
        for sent in (
            read,
            one | {"total": 1, "id": 0},
            one | {"items": one["recurringprofileitems"]},
        ):
            self.assertEqual(
                self.call("PUT", path, json=sent, auth=(self.clerk_key, "")).json(), read
            )
        empty = dict.fromkeys(["template_id", "language", "occurrences", "options"])
        cleared = self.updated(profile, **empty)
        self.assertEqual(cleared, cleared | empty)

    def test_zero_occurrences_is_none_and_null_is_no_end(self):
        none, endless = (
            self.created(occurences=0, items=ITEMS),
            self.created(occurences=1, items=ITEMS),
        )
        self.assertEqual((none["occurrences"], endless["occurrences"]), (0, 1))
        self.updated(endless, occurences=None)
        self.bill("2027-03-01")
        self.assertEqual([profile["invoices_created"] for profile in self.get()], [0, 2])

    def test_forms(self):
        form = self.minimal(autosend="1", title="Reçu", occurrences="")
        nested = {"items[0][item]": "A", "items[0][price_unit]": "2.5", "items[0][quantity]": "4"}
        for options in (
            {"data": form | nested},
            {"data": form | {"items": json.dumps([{"item": "A", "price_unit": 10}])}},
            {"files": {name: (None, str(value)) for name, value in (form | nested).items()}},
        ):
            (profile,) = self.call("POST", PROFILES, 201, **options).json()[PROFILES]
            self.assertEqual(profile, profile | {"total": 10, "autosend": True, "title": "Reçu"})

    def test_a_refusal_names_the_field_and_changes_nothing(self):
        profile, other = self.created(items=ITEMS), self.created(items=ITEMS)
        mine, foreign = (p["recurringprofileitems"][0]["id"] for p in (profile, other))
        before, path = self.get(include="recurringprofileitems"), f"{PROFILES}/{profile['id']}"
        for message, values in [
            ("client_id: there is no client", {"client_id": 2**31 - 1}),
            ("client_id: required", {"client_id": None}),
            ("currency:", {"currency": "ZZZ"}),
            ("currency: ISK is not in use", {"currency": "ISK"}),
            ("frequency: expected one of", {"frequency": "d"}),
            ("start_date:", {"start_date": "2027-02-30"}),
            ("occurrences:", {"occurrences": -1}),
            ("occurences: differs", {"occurrences": 1, "occurences": 2}),
            ("discount: must be between", {"discount": 101}),
            ("discount: at most 2 decimals", {"discount": 1.005}),
            ("tax: expected a number", {"tax": "NaN"}),
            ("autosend:", {"autosend": "perhaps"}),
            ("title:", {"title": "a\x00b"}),
            ("notes:", {"notes": "\ud800"}),
            ("language:", {"language": "tlh"}),
            ("template_id:", {"template_id": self.env.ref("sale.action_report_saleorder").id}),
            ("fooetr: no such attribute", {"fooetr": "x"}),
            ("items: expected a list", {"items": None}),
            ("items: at most 1000", {"items": ITEMS * 501}),
            ("items[0].price_unit: required", {"items": [{"item": "Free?"}]}),
            ("items[0]: price_unit times", {"items": [{"id": mine, "price_unit": 1e12}]}),
            ("items[1].id:", {"items": [{"id": mine}, {"id": mine}]}),
            ("not an item of this profile", {"items": [{"id": foreign, "quantity": 9}]}),
        ]:
            self.refused(message, "PUT", path, json={"footer": "Changed"} | values)
        late = {"footer": "Changed", "items": [], "tax2": 7.7}
        self.refused("tax2: ", "PUT", path, json=late, auth=(self.clerk_key, ""))
        self.refused("include:", "POST", f"{PROFILES}?include=nothing", json=self.minimal())
        self.refused(
            "client_id, currency, frequency, start_date: required", "POST", PROFILES, json={}
        )
        self.assertEqual(self.get(include="recurringprofileitems"), before)

    def test_bodies_that_cannot_be_read(self):
        for status, message, data, kind in [
            (400, "not valid JSON", b"{", "application/json"),
            (400, "not valid JSON", b'{"title": "\xe9"}', "application/json"),
            (400, "nested too deeply", b"[" * 100_000, "application/json"),
            (400, "expected an object", b"[]", "application/json"),
            (400, "not valid utf-8", b"title=%E9", "application/x-www-form-urlencoded"),
            (400, "broken", b"x", "multipart/form-data; boundary=b"),
            (413, "at most 2097152 bytes", b" " * (2**21 + 2), "application/json"),
            (413, "at most 2097152 bytes", iter([b"{}", b" " * 2**21]), "application/json"),
            (415, "Content-Type", b"<profile/>", "application/xml"),
        ]:
            self.refused(
                message, "POST", PROFILES, status, data=data, headers={"Content-Type": kind}
            )
        self.refused("read-only", "POST", "clients", 403, json={})
        self.refused("takes GET", "DELETE", PROFILES, 405)
        for path in ("invoices", f"{PROFILES}/x", f"{PROFILES}/{10**19}"):
            self.refused("", "GET", path, 404)

    def test_a_repeated_post_makes_one_profile(self):
        once = {"headers": {"Idempotency-Key": "order-7"}}
        self.refused("tax:", "POST", PROFILES, json=self.minimal(tax=-1), **once)
        first, again = (self.call("POST", PROFILES, 201, json=self.minimal(), **once) for _ in "12")
        self.assertEqual(
            (again.text, again.headers["Location"]), (first.text, first.headers["Location"])
        )
        self.refused("Idempotency-Key", "POST", PROFILES, json=self.minimal(title="Other"), **once)
        self.assertEqual(len(self.get()), 1)
        self.call("POST", PROFILES, 201, json=self.minimal(), auth=(self.clerk_key, ""), **once)
        self.assertEqual(len(self.get()), 2)
        receipts = self.env["profile.api.receipt"].search([])
        made = receipts[0].create_date
        for days, left in ((6, 2), (8, 0)):
            self.travel(fields.Date.to_string(made + timedelta(days=days)))
            receipts._gc_receipts()
            self.assertEqual(len(receipts.exists()), left)
