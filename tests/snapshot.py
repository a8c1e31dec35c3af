"""What a database holds, read by SQL so that no addon stands between."""

BOOKS = [
    "account_move",
    "account_move_line",
    "account_move_line_account_tax_rel",
    "account_payment",
    "account_partial_reconcile",
    "account_full_reconcile",
]
TABLES_OF_ADDONS = """
    SELECT tablename FROM pg_tables WHERE tablename IN (
        SELECT replace(m.model, '.', '_')
          FROM ir_model m JOIN ir_model_data d ON d.model = 'ir.model' AND d.res_id = m.id
         WHERE d.module = ANY(%s) AND NOT m.transient
         UNION
        SELECT r.name FROM ir_model_relation r JOIN ir_module_module m ON m.id = r.module
         WHERE m.name = ANY(%s)
    )
"""
STORED_FIELDS = """
    SELECT d.module, t.tablename, f.name, concat_ws(' ', f.ttype, f.relation)
      FROM ir_model_fields f
      JOIN ir_model m ON m.id = f.model_id AND NOT m.transient
      JOIN pg_tables t ON t.tablename = replace(m.model, '.', '_')
      JOIN ir_model_data d ON d.model = 'ir.model.fields' AND d.res_id = f.id
     WHERE d.module = ANY(%s) AND f.store AND f.ttype != 'one2many' AND f.name != 'id'
"""
GONE = "<gone>"


def tables_of(database, addons):
    """The tables that these addons make or extend."""
    return [name for [name] in database.sql(TABLES_OF_ADDONS, addons, addons)]


def stored_fields(database, addons):
    """{(addon, table, field, type)}, whether or not any row has a value there."""
    return set(database.sql(STORED_FIELDS, addons))


def take(database, tables):
    """{table: {id: row}}, without the time and the author of the last write."""
    found = database.sql("SELECT tablename FROM pg_tables WHERE tablename = ANY(%s)", list(tables))
    select = """SELECT to_jsonb(t) - 'write_date' - 'write_uid' FROM "{}" t"""
    return {
        table: {row.get("id", str(row)): row for [row] in database.sql(select.format(table))}
        for [table] in found
    }


def differences(before, after):
    """{(table, column): an example (id, old, new)}. Lost rows count under the column `id`.

    So do new rows in the books. New columns, and lost ones that were empty, are no difference.
    """
    found = {}
    for table, rows in before.items():
        now = after.get(table, {})
        if table in BOOKS and (added := now.keys() - rows.keys()):
            found[table, "id"] = (min(added), None, "added")
        for key, row in rows.items():
            if key not in now:
                found[table, "id"] = (key, key, None)
                continue
            for column, old in row.items():
                new = now[key].get(column, GONE if old else old)
                if new != old:
                    found[table, column] = (key, old, new)
    return found


def uninstall_and_compare(odoo, addon):
    """What uninstalling changes in the books, apart from dropping the addons' own columns."""
    before = take(odoo, BOOKS)
    assert before["account_move"] and before["account_partial_reconcile"]
    odoo.uninstall(addon)
    changed = differences(before, take(odoo, BOOKS))
    return {place: example for place, example in changed.items() if example[-1] != GONE}
