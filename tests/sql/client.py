"""Another program's view of the warehouse: `python client.py duckdb|sqlalchemy FILE < queries.json > answers.json`.

It runs in environments that hold nothing of this project.
"""

import json
import sys

import duckdb


def plain(path):
    db = duckdb.connect(path, read_only=True)
    return lambda sql: db.execute(sql).fetchall()


def through_sqlalchemy(path):
    import sqlalchemy

    engine = sqlalchemy.create_engine(f"duckdb:///{path}", connect_args={"read_only": True})

    def run(sql):
        with engine.connect() as connection:
            return [tuple(row) for row in connection.exec_driver_sql(sql)]

    return run


def answer(run, sql):
    try:
        return run(sql)
    except Exception as error:
        return f"{type(error).__name__}: {error}"


if __name__ == "__main__":
    run = {"duckdb": plain, "sqlalchemy": through_sqlalchemy}[sys.argv[1]](sys.argv[2])
    json.dump({name: answer(run, sql) for name, sql in json.load(sys.stdin).items()}, sys.stdout, default=str)
