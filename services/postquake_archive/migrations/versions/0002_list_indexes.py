"""Indexes in the order of the long lists, so that a page costs the same however large the archive."""

from alembic import op

revision = "0002"
down_revision = "0001"

_INDEXES = {
    "ix_buildings_listed": ("buildings", "created_at"),
    "ix_buildings_listed_by_tag": ("buildings", "tag", "created_at"),
    "ix_buildings_listed_by_worst_tag": ("buildings", "worst_tag", "created_at"),
    "ix_buildings_by_urgency": ("buildings", "urgency"),
    "ix_buildings_by_tag": ("buildings", "tag", "urgency"),
    "ix_buildings_by_worst_tag": ("buildings", "worst_tag", "urgency"),
    "ix_events_listed": ("events", "occurred_at"),
    "ix_events_by_building": ("events", "building_id", "occurred_at"),
    "ix_events_by_baseline": ("events", "baseline", "occurred_at"),
    "ix_events_by_excluded": ("events", "excluded", "occurred_at"),
    "ix_jobs_listed": ("jobs", "created_at"),
    "ix_jobs_by_building": ("jobs", "building_id", "created_at"),
    "ix_jobs_by_event": ("jobs", "event_id", "created_at"),
    "ix_jobs_by_reprocessing": ("jobs", "reprocessing_id", "created_at"),
    "ix_jobs_by_state": ("jobs", "state", "created_at"),
    "ix_jobs_by_tag": ("jobs", "tag", "created_at"),
}
_SEARCHED = {"ix_buildings_listed": ["name"], "ix_buildings_by_urgency": ["name"]}


def upgrade() -> None:
    for name, (table, *columns) in _INDEXES.items():
        op.create_index(name, table, ["organization_id", *columns, "id", *_SEARCHED.get(name, [])])
