from datetime import date, datetime

from odoo.exceptions import UserError

from ..file_case import FileCase, workbook

LINES = "sale.subscription.line"
HEAD = "name;price_unit;product_uom_qty;date_start\n"


class TestStandardImport(FileCase):
    def test_files_as_people_save_them_are_read_as_meant(self):
        text = HEAD + "Réparation;\u22121 090,50;1,5;13/02/2027\nÉtude;1.250;2;01/02/2027\n"
        for data in (
            text,
            text.encode("utf-16"),
            ("Lignes de février;;;\n\n" + text.replace("\u2212", "-")).encode("cp1252"),
            text.replace(HEAD, "name;Prix unitaire (EUR);Quantité;Primer día\n").replace(";", "\t"),
            workbook(
                HEAD.strip().split(";"),
                ["Réparation", -1090.5, 1.5, datetime(2027, 2, 13)],
                ["Étude", 1250, "2", "1 février 2027"],
            ),
        ):
            self.assertRecordValues(
                self.import_records(LINES, data),
                [
                    {
                        "name": "Réparation",
                        "price_unit": -1090.5,
                        "product_uom_qty": 1.5,
                        "date_start": date(2027, 2, 13),
                    },
                    {
                        "name": "Étude",
                        "price_unit": 1250,
                        "product_uom_qty": 2,
                        "date_start": date(2027, 2, 1),
                    },
                ],
            )

    def test_text_is_read_as_in_our_own_imports(self):
        self.assertEqual(self.import_records(LINES, HEAD + "E\u0301tude;5;1;").name, "\u00c9tude")
        with self.assertRaisesRegex(UserError, "Row 2: .*not text"):
            self.import_records(LINES, HEAD + "Fe\0e;5;1;")

    def test_what_is_open_is_refused_until_an_option_settles_it(self):
        text = HEAD + "Fee;1,250;1;01/02/2027"
        with self.assertRaisesRegex(UserError, "Row 2.*“1,250” has decimals or thousands"):
            self.import_records(LINES, text)
        comma = {"float_decimal_separator": ",", "float_thousand_separator": "."}
        with self.assertRaisesRegex(UserError, "Row 2.*Date Format"):
            self.import_records(LINES, text, **comma)
        line = self.import_records(LINES, text, date_format="%d/%m/%Y", **comma)
        self.assertEqual((line.price_unit, line.date_start), (1.25, date(2027, 2, 1)))

    def test_a_later_batch_is_read_by_what_the_whole_file_shows(self):
        line = self.import_records(LINES, HEAD + "A;0,5;1;13/01/2027\nB;1,250;1;01/02/2027", skip=1)
        self.assertEqual((line.price_unit, line.date_start), (1.25, date(2027, 2, 1)))

    def test_a_decimal_comma_that_splits_its_cell_is_refused(self):
        with self.assertRaisesRegex(UserError, "Row 3: there are more cells"):
            self.import_records(LINES, "name,price_unit\nA,1\nB,90,50\nC,2")

    def test_a_sheets_percentage_and_its_three_decimals(self):
        data = workbook(
            ["name", "discount", "price_unit"], ["A", 0.1, 1.234], formats=[("B2", "0%")]
        )
        self.assertRecordValues(
            self.import_records(LINES, data), [{"discount": 10, "price_unit": 1.234}]
        )

    def test_the_lines_of_a_subscription(self):
        line = "sale_subscription_line_ids"
        subscription = self.import_records(
            "sale.subscription",
            f"Client;template_id;pricelist_id/.id;{line}/product_id;{line}/price_unit\n"
            f"{self.customer.name};Each month;{self.pricelist.id};HOST;29,90\n;;;HOST;\u221210",
        )
        self.assertEqual(subscription[line].mapped("price_unit"), [29.9, -10])

    def test_other_models_are_read_as_odoo_reads_them(self):
        self.assertEqual(
            self.import_records("product.product", "name;list_price\nA;90,50").list_price, 9050
        )
