"""Tidying up after sweeps that died. A sweep holds a lock for as long as it is alive."""

from filelock import FileLock, Timeout

from harlab.runner.store.connection import Connection


def close_abandoned(connection: Connection) -> None:
    """End what dead sweeps from this folder left running, and drop their half-logged runs."""
    with connection.using():
        for path in set(connection.locks.glob("*.lock")) - {connection.locks / "store.lock"}:
            try:
                with FileLock(path, timeout=0):
                    _close_sweep(connection, path.stem)
            except Timeout:  # it is alive
                continue
            path.unlink(missing_ok=True)


def _close_sweep(connection: Connection, token: str) -> None:
    client, running = connection.client, "attributes.status = 'RUNNING'"
    for parent in connection.search(f"tags.`harlab.lock` = '{token}'", running):
        for child in connection.search(f"tags.`mlflow.parentRunId` = '{parent.info.run_id}'", running):
            client.set_terminated(child.info.run_id, "KILLED")
            client.delete_run(child.info.run_id)
        client.set_terminated(parent.info.run_id, "KILLED")
