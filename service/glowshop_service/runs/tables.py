"""The tables, and how those of an earlier format are brought up to date.

Released columns are never changed or dropped, so that nodes can be replaced one at a time.
"""

import sqlalchemy as sa

FORMAT_VERSION = 3
"""Raised only when an older release could misread what this one stores."""

_tables = sa.MetaData()
_Key = sa.BigInteger().with_variant(sa.Integer, "sqlite")  # SQLite counts up only an INTEGER.

formats = sa.Table(
    "glowshop_format", _tables, sa.Column("version", sa.Integer, primary_key=True, autoincrement=False)
)

runs = sa.Table(
    "glowshop_runs",
    _tables,
    sa.Column("key", _Key, primary_key=True),  # Unlike a run's id, never used again.
    sa.Column("run_id", sa.Text, nullable=False, unique=True),
    sa.Column("state", sa.Integer, nullable=False),
    # A Run message, less the fields that have a column or a table of their own.
    sa.Column("summary", sa.LargeBinary, nullable=False),
    sa.Column("revision", sa.BigInteger, nullable=False, default=0),
    # Also the fence: only the latest attempt may write.
    sa.Column("attempts", sa.Integer, nullable=False, default=0),
    sa.Column("crashes", sa.Integer, nullable=False, default=0),
    sa.Column("stop_requested", sa.Boolean, nullable=False, default=False),
    sa.Column("start_micros", sa.BigInteger),
    sa.Column("end_micros", sa.BigInteger, index=True),
    # Since format 2. The database fills these in for earlier rows, and for nodes of the earlier release.
    sa.Column("name", sa.Text, nullable=False, server_default=""),
    sa.Column("plant", sa.Text, nullable=False, server_default=""),
    sa.Column("released", sa.Boolean, nullable=False, server_default=sa.false()),
    sa.Column("release_micros", sa.BigInteger),
    sa.Column("replaced_micros", sa.BigInteger),  # When another run was released in its place.
    sa.Column("request_digest", sa.LargeBinary),  # Tells a retry from another request.
    sa.Column("node_id", sa.Text),  # Of the latest attempt.
    # Since format 3.
    sa.Column("parent_run_id", sa.Text),  # Null until it has been copied from an earlier row's summary.
    # The uptime when it ended, or when another run was released in its place.
    sa.Column("retired_uptime", sa.BigInteger, nullable=False, server_default="0"),
    sa.Index("glowshop_runs_by_state", "state", "key"),
    sa.Index("glowshop_runs_by_plant", "plant", "key"),
    sqlite_autoincrement=True,
)
# SQLite uses a partial index only for a query that spells the condition alike.
IS_RELEASED = runs.c.released == sa.true()
sa.Index(
    "glowshop_one_release", runs.c.plant, unique=True, sqlite_where=IS_RELEASED, postgresql_where=IS_RELEASED
)

# The bulky messages stand apart, so that a progress update does not rewrite them.
instances = sa.Table(
    "glowshop_instances",
    _tables,
    sa.Column("key", _Key, sa.ForeignKey(runs.c.key, ondelete="CASCADE"), primary_key=True),
    sa.Column("instance", sa.LargeBinary, nullable=False),
    # Since format 3. Before it, an instance that stated no costs had the paper's rates.
    sa.Column("has_paper_rates", sa.Boolean, nullable=False, server_default=sa.true()),
)
schedules = sa.Table(
    "glowshop_schedules",
    _tables,
    sa.Column("key", _Key, sa.ForeignKey(runs.c.key, ondelete="CASCADE"), primary_key=True),
    sa.Column("revision", sa.BigInteger, nullable=False),  # The run's, when this schedule was stored.
    sa.Column("schedule", sa.LargeBinary, nullable=False),
)

nodes = sa.Table(
    "glowshop_nodes",
    _tables,
    sa.Column("node_id", sa.Text, primary_key=True),
    sa.Column("address", sa.Text, nullable=False),
    sa.Column("heartbeats", sa.BigInteger, nullable=False),
)

# Since format 3.
mappings = sa.Table(
    "glowshop_mappings",
    _tables,
    sa.Column("plant", sa.Text, primary_key=True),
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("mapping", sa.LargeBinary, nullable=False),
    sa.Column("update_micros", sa.BigInteger, nullable=False),
)
# One row: for how long at least one node has been up.
uptime = sa.Table("glowshop_uptime", _tables, sa.Column("micros", sa.BigInteger, nullable=False))
UPTIME = sa.select(uptime.c.micros).scalar_subquery()


class LaterFormatError(OSError):
    """A later release has changed what is stored."""


def create_tables(engine: sa.Engine) -> None:
    """Create what is missing, all or nothing, unless a later release has changed the format."""
    with engine.connect() as connection:
        if _stored_format(connection) == FORMAT_VERSION:
            return  # Without a write, which a full or read-only database would refuse.
    with engine.begin() as connection:
        # Nodes that start together take turns.
        postgres = engine.dialect.name == "postgresql"
        connection.exec_driver_sql("SELECT pg_advisory_xact_lock(470571)" if postgres else "BEGIN IMMEDIATE")
        if (stored := _stored_format(connection) or 0) != FORMAT_VERSION:
            _tables.create_all(connection)
            for table in _tables.sorted_tables:
                _complete(connection, table)
            if stored < 3:
                # Restoring an earlier backup leaves the count behind, by which all its runs would be old.
                connection.execute(uptime.delete())
                connection.execute(uptime.insert().values(micros=0))
            connection.execute(formats.insert().values(version=FORMAT_VERSION))


def _stored_format(connection: sa.Connection) -> int | None:
    if not sa.inspect(connection).has_table(formats.name):
        return None
    version: int | None = connection.scalar(sa.select(sa.func.max(formats.c.version)))
    if version is not None and version > FORMAT_VERSION:
        raise LaterFormatError(
            f"The database has format {version}, which only a later Glowshop release reads."
        )
    return version


def _complete(connection: sa.Connection, table: sa.Table) -> None:
    """Add the columns and indexes that an earlier format lacks."""
    present = {column["name"] for column in sa.inspect(connection).get_columns(table.name)}
    for column in table.columns:
        if column.name not in present:
            definition = sa.schema.CreateColumn(column).compile(connection)
            connection.exec_driver_sql(f"ALTER TABLE {table.name} ADD COLUMN {definition}")
    for index in table.indexes:
        index.create(connection, checkfirst=True)
