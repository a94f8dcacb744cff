"""The store's tables and its format. Every row belongs to one workspace."""

import sqlite3

FORMAT = 3

# The columns `work`, `solved` and `scenarios` hold JSON whose bulky values are digests of rows in `parts`: see
# documents.py. A store of format 1 has at most the first five tables, and all that it holds is read as it is.
_TABLES = {
    "workspaces": """id TEXT PRIMARY KEY, is_home INTEGER NOT NULL, revision INTEGER NOT NULL,
        position INTEGER NOT NULL, solved TEXT""",
    "steps": """workspace TEXT NOT NULL, position INTEGER NOT NULL, label TEXT NOT NULL, work TEXT NOT NULL,
        PRIMARY KEY (workspace, position)""",
    "saved": """workspace TEXT NOT NULL, name TEXT NOT NULL, saved_at REAL NOT NULL, customers INTEGER NOT NULL,
        depots INTEGER NOT NULL, profit REAL, work TEXT NOT NULL, solved TEXT, PRIMARY KEY (workspace, name)""",
    "parts": "workspace TEXT NOT NULL, digest TEXT NOT NULL, content TEXT NOT NULL, PRIMARY KEY (workspace, digest)",
    "notes": "workspace TEXT NOT NULL, topic TEXT NOT NULL, content TEXT NOT NULL, PRIMARY KEY (workspace, topic)",
    "known": """workspace TEXT NOT NULL, inputs TEXT NOT NULL, used_at REAL NOT NULL, size INTEGER NOT NULL,
        content TEXT NOT NULL, PRIMARY KEY (workspace, inputs)""",
    "findings": """workspace TEXT NOT NULL, name TEXT NOT NULL, release TEXT NOT NULL, scenarios TEXT NOT NULL,
        content BLOB NOT NULL, PRIMARY KEY (workspace, name)""",
    "visits": "workspace TEXT PRIMARY KEY, seen_at REAL NOT NULL",
}
_WITH_DIGESTS = (("steps", "work"), ("saved", "work"), ("saved", "solved"), ("findings", "scenarios"))
CONTENT_COLUMNS = (*_WITH_DIGESTS, *((table, "content") for table in ("parts", "notes", "known", "findings")))


def bring_up_to_date(connection: sqlite3.Connection) -> None:
    for table, columns in _TABLES.items():
        connection.execute(f"CREATE TABLE IF NOT EXISTS {table} ({columns})")
    if connection.execute("PRAGMA user_version").fetchone()[0] < FORMAT:
        connection.execute(f"PRAGMA user_version = {FORMAT}")


def drop_unused_parts(connection: sqlite3.Connection, workspace: str) -> None:
    unused = " AND ".join(
        f"NOT EXISTS (SELECT 1 FROM {table} WHERE workspace = :id AND instr({column}, digest))"
        for table, column in _WITH_DIGESTS
    )
    connection.execute(
        f"""DELETE FROM parts WHERE workspace = :id AND {unused}
        AND NOT EXISTS (SELECT 1 FROM workspaces WHERE id = :id AND instr(solved, digest))""",
        {"id": workspace},
    )


def delete_workspace(connection: sqlite3.Connection, workspace: str) -> None:
    for table in _TABLES:
        column = "id" if table == "workspaces" else "workspace"
        connection.execute(f"DELETE FROM {table} WHERE {column} = ?", (workspace,))
