"""hullwatch publish and set-aside."""

import re
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from analysis.errors import InputError
from hullwatch.cli.common import DataPath, Json, VesselPath, err, out, print_json, progress, start_log

if TYPE_CHECKING:
    from monitor.messaging.buffered import BufferedPublisher
    from monitor.stores.set_aside import Kept

_MOST_KINDS = 50
_LONGEST_SHIFT = 7e9  # s


def publish(
    vessel: Annotated[str, typer.Argument(metavar="VESSEL", help="The vessel's id, or its vessel file.")],
    logger: Annotated[str, typer.Option(metavar="NAME", help="This logger's name in the topic.")],
    buffer: Annotated[Path, typer.Option(metavar="DIR", help="Where messages wait until they are stored.")],
    mqtt: Annotated[str, typer.Option(metavar="URL", help="The broker.")] = "mqtt://localhost:1883",
    wait: Annotated[
        float | None,
        typer.Option(
            min=0, metavar="SECONDS", help="How long to go on after the input ends; else until done."
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    """Send JSON messages from standard input, one a line, keeping them on disk while the link is down."""
    from monitor.messaging.buffered import BufferedPublisher

    if vessel.lower().endswith(".toml"):
        from monitor.formats.vessel_file import read_vessel

        vessel = read_vessel(Path(vessel)).id
    start_log()
    publisher, counts = BufferedPublisher(mqtt, vessel, logger, buffer), {"read": 0, "unreadable": 0}
    try:
        for number, line in enumerate(sys.stdin.buffer, 1):
            if line.strip():
                counts["read" if _send(publisher, number, line, buffer) else "unreadable"] += 1
        publisher.drain(wait)
        counts |= {"refused": publisher.refused, "pending": publisher.pending}
    finally:
        publisher.close()
    if as_json:
        print_json(counts)
    else:
        out.print(", ".join(f"{count:,} {name}" for name, count in counts.items()))
    raise typer.Exit(1 if counts["unreadable"] or counts["refused"] or counts["pending"] else 0)


def _send(publisher: "BufferedPublisher", number: int, line: bytes, buffer: Path) -> bool:
    """One bad line must not end a logger's stream, so it is kept and told of."""
    import json

    from monitor.messaging.messages import parse_samples
    from monitor.stores.contract import StoreUnavailable

    try:
        content = json.loads(line)
        rows = content if isinstance(content, list) else [content]
        if all(isinstance(row, dict) and "time" in row for row in rows):
            publisher.send_metocean(rows)
        else:
            block = parse_samples(line)
            channels = dict(zip(block.channels, block.values, strict=True))
            publisher.send(content["start"], block.rate, channels, simulated=block.simulated)
    except StoreUnavailable:
        raise
    except (ValueError, RecursionError) as error:
        with (buffer / "unreadable.txt").open("ab") as file:
            file.write(line.rstrip(b"\n") + b"\n")
        err.print(f"Warning: line {number}: {error} (kept in {buffer / 'unreadable.txt'})")
        return False
    return True


def set_aside(
    vessel_path: VesselPath,
    data: DataPath,
    first: Annotated[int, typer.Option(min=1, metavar="N", help="From the message with this number.")] = 1,
    last: Annotated[int | None, typer.Option(min=1, metavar="N", help="Up to this one.")] = None,
    logger: Annotated[str | None, typer.Option(metavar="NAME", help="Only this logger's.")] = None,
    again: Annotated[bool, typer.Option("--retry", help="Store those that can be stored now.")] = False,
    shift: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="With --retry: add this to their times; 0 vouches for them."),
    ] = None,
    folder: Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Write their payloads.")] = None,
    as_json: Json = False,
) -> None:
    """List the messages that were refused, with their reasons, or try them again."""
    from monitor.formats.vessel_file import read_vessel
    from monitor.samples.block import SECOND
    from monitor.service.folder import DataFolder
    from monitor.service.retry import retry

    if shift is not None and not (again and abs(shift) < _LONGEST_SHIFT):
        raise InputError("--shift needs --retry, and a number of seconds under 200 years")
    if shift and logger is None:
        raise InputError("--shift corrects one clock; name its logger with --logger")
    vessel, result = read_vessel(vessel_path), {}
    with DataFolder(data, vessel.id) as opened:

        def chosen() -> Iterable["Kept"]:
            numbers = range(first, 1 + (last or 2**62))
            named = (k for k in opened.set_aside if logger is None or k.topic.endswith(f"/samples/{logger}"))
            return (kept for kept in named if kept.number in numbers)

        if folder is not None:
            folder.mkdir(parents=True, exist_ok=True)
            for kept in chosen():
                (folder / f"{kept.number}.message").write_bytes(kept.payload)
        if again:
            with progress("Trying again") as show:
                total = max(opened.set_aside.count(), 1)
                nanoseconds, trusting = round((shift or 0) * 1e6) * SECOND // 10**6, shift is not None
                done = retry(
                    opened, vessel, chosen(), nanoseconds, trusting, lambda count: show(count / total)
                )
            result = {"stored": done.stored, "still_refused": done.last_reason}
        kinds, dropped = _kinds(chosen()), opened.set_aside.dropped()
    if as_json:
        print_json(
            result | {"kept": sum(kind["count"] for kind in kinds), "dropped": dropped, "kinds": kinds}
        )
        return
    if again:
        out.print(
            f"Stored {done.stored:,}." + f" The last refusal: {done.last_reason}" * bool(done.last_reason)
        )
    if not kinds:
        out.print(
            "No messages are set aside" + " among those chosen" * bool(logger or last or first > 1) + "."
        )
    for kind in kinds:
        numbers = f"{kind['first']}" + f" to {kind['last']}" * (kind["count"] > 1)
        out.print(f"{kind['count']:,} from {kind['topic']!r}, numbered {numbers}, since {kind['received']}")
        out.print(f"  {kind['reason']}")
    if dropped:
        out.print(f"{dropped:,} earlier ones were dropped for lack of room.")


def _kinds(messages: Iterable["Kept"]) -> list[dict[str, Any]]:
    """Reasons that differ only in their digits are one kind, which shows the first of them."""
    from monitor.alarms.record import utc

    kinds: dict[object, dict[str, Any]] = {}
    for kept in messages:
        key: object = kept.topic, re.sub(r"\d+", "", kept.reason)
        about = {"topic": kept.topic, "reason": kept.reason, "received": utc(kept.received)}
        if key not in kinds and len(kinds) >= _MOST_KINDS:
            key, about = None, about | {"topic": "various", "reason": "other reasons; choose with --first"}
        kind = kinds.setdefault(key, about | {"first": kept.number, "count": 0})
        kind |= {"last": kept.number, "count": kind["count"] + 1}
    return list(kinds.values())
