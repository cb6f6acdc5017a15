"""Throughput and latency on loopback, idle, during a job, and past capacity.

python -m benchmarks.load
"""

import asyncio
import re
import time
from collections import Counter

import numpy as np

from benchmarks.support import cointegrated, duration, request_body, server, table

SECONDS = 8


async def keep_asking(address, line, body, pause, deadline):
    """(status, seconds) of each answer on one connection."""
    reader, writer = await asyncio.open_connection(*address.split(":"))
    head = (
        f"{line} HTTP/1.1\r\nHost: {address}\r\nContent-Type: application/json\r\nContent-Length: {len(body)}"
    )
    answers = []
    while (start := time.perf_counter()) < deadline:
        writer.write(head.encode() + b"\r\n\r\n" + body)
        headers = await reader.readuntil(b"\r\n\r\n")
        await reader.readexactly(int(re.search(rb"content-length: (\d+)", headers)[1]))
        status = int(headers[9:12])
        answers.append((status, time.perf_counter() - start))
        await asyncio.sleep(int(re.search(rb"retry-after: (\d+)", headers)[1]) if status == 503 else pause)
    writer.close()
    return answers


async def measure(label, address, connections):
    body, deadline = request_body(cointegrated(500)), time.perf_counter() + SECONDS
    health, *clients = await asyncio.gather(
        keep_asking(address, "GET /health", b"", 0.05, deadline),
        *(keep_asking(address, "POST /v1/estimate", body, 0, deadline) for _ in range(connections)),
    )
    answers = [answer for client in clients for answer in client]
    served = [elapsed for status, elapsed in answers if status == 200]
    others = Counter(status for status, _ in answers if status != 200)
    return [
        label,
        f"{len(served) / SECONDS:.0f}",
        duration(np.quantile(served, 0.99)),
        ", ".join(f"{count} × {status}" for status, count in others.items()) or "none",
        duration(max(elapsed for _, elapsed in health)),
    ]


def main():
    with server() as api:
        rows = [asyncio.run(measure("32 connections", api.address, 32))]
        job = api.submit(
            designs=[{"name": "phillips_loretan", "nobs": 500}], methods=["fmols"], replications=3_000_000
        )
        rows.append(asyncio.run(measure("32 connections, during a job", api.address, 32)))
        assert api.call(job)["status"] == "running"
        api.call(f"{job}/cancel", b"{}")
        time.sleep(3)  # the chunks under way run to their end
        rows.append(asyncio.run(measure("400 connections", api.address, 400)))
    print(
        table(
            ["default FM-OLS, T = 500", "requests a second", "p99", "other answers", "slowest /health"], rows
        )
    )


if __name__ == "__main__":
    main()
