#!/usr/bin/env python3
"""Read a Parquet dataset with Spark, and compare it with a SQLite index of the same blocks.

    python scripts/spark_check.py LAKE hlevm.db

It needs pyspark and Java, and exits with 1 if anything differs. See docs/parquet.md.
"""

import sqlite3
import sys
from collections import Counter
from pathlib import Path

from pyspark.errors import AnalysisException
from pyspark.sql import SparkSession


def exact(e52, e26, e0):
    """Join the sums of an amount's parts. Python's integers have no limit."""
    return None if e0 is None else str(int(e52) * 10**52 + int(e26) * 10**26 + int(e0))


def from_sqlite(db, tables):
    """Yield what is checked, and SQLite's answer."""
    yield "rows in each table", {t: db.execute(f'SELECT count(*) FROM "{t}"').fetchone()[0] for t in tables}
    sums = Counter()
    for token, amount in db.execute("SELECT hex(token), amount FROM token_transfers"):
        sums[token] += int(amount)
    yield "sum of each token", {token: str(total) for token, total in sums.items()}
    amounts = (int(amount) for (amount,) in db.execute("SELECT amount FROM token_transfers"))
    yield "largest amount", str(max(amounts))
    yield "transfers of one token", db.execute(
        "SELECT count(*) FROM token_transfers WHERE token = (SELECT max(token) FROM token_transfers)"
    ).fetchone()[0]
    yield "sum(amount) is refused", True


def from_spark(spark, tables):
    """Yield Spark's answers, in the same order."""
    yield {t: spark.table(t).count() for t in tables}
    sums = dict(
        spark.sql(
            """SELECT hex(token), exact(sum(amount.e52), sum(amount.e26), sum(amount.e0))
               FROM token_transfers GROUP BY token"""
        ).collect()
    )
    yield sums
    yield spark.sql("SELECT max(amount).text FROM token_transfers").first()[0]
    # A literal is pushed down to the files, so this rests on their statistics.
    yield spark.sql(f"SELECT count(*) FROM token_transfers WHERE token = X'{max(sums)}'").first()[0]
    try:
        spark.sql("SELECT sum(amount) FROM token_transfers").collect()
        yield False
    except AnalysisException:
        yield True


def main(lake, database):
    db = sqlite3.connect(database.resolve().as_uri() + "?mode=ro", uri=True)
    spark = (
        SparkSession.builder.master("local[2]")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.ui.enabled", "false")
        .config("spark.ui.showConsoleProgress", "false")
        .config("spark.sql.shuffle.partitions", "2")
        .getOrCreate()
    )
    spark.sparkContext.setLogLevel("OFF")
    spark.udf.register("exact", exact)
    tables = sorted(folder.name for folder in lake.iterdir() if folder.is_dir())
    for table in tables:
        spark.read.parquet(str(lake / table)).createOrReplaceTempView(table)

    same = True
    for (what, want), have in zip(from_sqlite(db, tables), from_spark(spark, tables), strict=True):
        same = same and want == have
        shown = f"{len(want)} values" if isinstance(want, dict) else want
        print(f"same     {what}: {shown}" if want == have else f"DIFFERS  {what}: SQLite has {want}, Spark {have}")
    spark.stop()
    return 0 if same else 1


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2])))
