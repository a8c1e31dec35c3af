from odoo.tools import SQL

from .common import PROFILES, ApiCase


class TestReading(ApiCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.other = cls.new_customer("Cycles Kervella", country_id=cls.env.ref("base.fr").id)
        cls.a = cls.new_profile(title="Care_plan", occurrences=3, autosend=True)
        cls.b = cls.new_profile(
            [{"name": "Tyre", "price_unit": 60.1}], title="Care plan", frequency="2w"
        )
        cls.c = cls.new_profile(
            partner_id=cls.other.id, currency_id=cls.env.ref("base.USD").id, start_date="2027-06-01"
        )
        cls.c.active = False

    def test_where(self):
        a, b, c, client = self.a.id, self.b.id, self.c.id, self.customer.id
        created = self.get()[0]["created_on"]
        for where, expected in [
            (f"client_id={client}", [a, b]),
            ("total>100", [a, c]),
            (f"client_id={client} and total>100", [a]),
            (f"client_id>{client}", [c]),
            ("total=60.1", [b]),
            ("total<=60.1", [b]),
            (f"id not in ({a}, {10**15})", [b, c]),
            ("id in ()", []),
            ("frequency in (w,2w)", [b]),
            ("frequency like w", [b]),
            ("currency=USD", [c]),
            ("currency!='USD'", [a, b]),
            ("autosend=true", [a]),
            ("autosend in (false)", [b, c]),
            ("title like care_", [a]),
            ("title like 'plan%'", []),
            ('title like "c%plan"', [a, b]),
            ("title not like care", [c]),
            ("title=''", [c]),
            ("title!=null", [a, b]),
            ('title="x\' or 1=1"', []),
            ("occurrences=null", [b, c]),
            ("occurrences<5", [a]),
            ("occurrences=0", []),
            ("occurrences!=3", [b, c]),
            ("template_id=null and last_created=null and language=null", [a, b, c]),
            ("start_date>2027-01-31", [c]),
            (f"created_on={created}", [a, b, c]),
            (f"created_on>{created}", []),
            ("updated_on>1580640749", [a, b, c]),
        ]:
            self.assertEqual([profile["id"] for profile in self.get(where=where)], expected, where)
        self.refused("where:", "GET", PROFILES, params={"where": "create_uid=1"})

    def test_include(self):
        (profile,) = self.get(
            f"{PROFILES}/{self.b.id}", include="client.name,recurringprofileitems.item"
        )
        self.assertEqual(profile["client"], {"id": self.customer.id, "name": "Atelier Brunel"})
        self.assertEqual(
            profile["recurringprofileitems"], [{"id": self.b.item_ids.id, "item": "Tyre"}]
        )
        (item,) = self.get(
            "recurringprofileitems", where="item=Tyre", include="recurringprofile.client"
        )
        self.assertEqual(
            [item["recurringprofile"]["client"]], self.get(f"clients/{self.customer.id}")
        )
        self.refused('"bank_ids" is unknown', "GET", f"{PROFILES}?include=client.bank_ids")

    def test_clients(self):
        self.assertEqual(
            [c["id"] for c in self.get("clients", where="country=France")], self.other.ids
        )
        self.other.active = False
        self.assertEqual(self.get("clients", where="name like kervella"), [])
        self.assertEqual(len(self.get("clients", where="name like kervella and active=false")), 1)

    def test_pages(self):
        first = self.call("GET", PROFILES, params={"page_size": 2, "where": "total>1"})
        second = self.call("GET", first.links["next"]["url"].split("/api/")[1])
        self.assertEqual(first.json()[PROFILES] + second.json()[PROFILES], self.get())
        self.assertEqual((first.headers["X-Total-Count"], second.links), ("3", {}))
        self.assertEqual([p["id"] for p in self.get(page=1, page_size=1)], self.b.ids)
        for query in ("page=-1", "page_size=0", "page_size=10001", "page=x"):
            self.refused(query.split("=")[0], "GET", f"{PROFILES}?{query}")

    def multiply(self, record, times, source="", **columns):
        """Copies made in SQL: the ORM would take a minute."""
        self.env.flush_all()
        names = [
            n
            for n, field in record._fields.items()
            if field.store and field.column_type and n != "id"
        ]
        self.env.cr.execute(
            SQL(
                "INSERT INTO %(table)s (%(names)s) SELECT %(values)s"
                " FROM %(table)s r, generate_series(1, %(times)s) %(source)s WHERE r.id = %(id)s",
                table=SQL.identifier(record._table),
                names=SQL(", ").join(map(SQL.identifier, names)),
                values=SQL(", ").join(columns.get(n) or SQL.identifier("r", n) for n in names),
                times=times,
                source=SQL(source),
                id=record.id,
            )
        )

    def test_a_thousand_profiles_take_as_many_queries_as_three(self):
        def listed():
            before = self.cr.sql_log_count
            profiles = self.get(include="client,recurringprofileitems")
            items = sum(len(profile["recurringprofileitems"]) for profile in profiles)
            return len(profiles), items, self.cr.sql_log_count - before

        listed()
        *few, queries = listed()
        self.multiply(self.a, 1100)
        self.multiply(self.b.item_ids, 2, ", invoice_recurring_profile p", profile_id=SQL("p.id"))
        self.assertEqual((few, listed()), ([3, 5], (1103, 2211, queries)))
        self.assertTrue(0 < queries < 30, queries)

    def test_too_much_is_refused_rather_than_cut_short(self):
        self.multiply(self.b.item_ids, 10_000)
        self.refused("Ask for pages", "GET", "recurringprofileitems")
        query = "page_size=30&include=recurringprofile.recurringprofileitems.id"
        self.refused("over 200000 objects", "GET", f"recurringprofileitems?{query}")
