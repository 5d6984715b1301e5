"""Plays a test lab with the standard library alone: python3 lab.py SERVER_URL SECRET"""

import io
import json
import sys
import tarfile
import time
from urllib.parse import urlencode
from urllib.request import Request, urlopen

SERVER, SECRET = sys.argv[1:]
BOARD = {"host": "lab1", "board": "bbb"}
LONG_NAME = "result/" + "case-" * 30 + ".log"


def post(action, body, headers):
    url = f"{SERVER}/fuego/{SECRET}/fserver.py/?action={action}"
    status, payload = urlopen(Request(url, body, headers)).read().decode().split("\n", 1)
    assert status == "OK", payload
    return payload


def call(action, **fields):
    return post(action, urlencode(fields).encode(), {})


def upload(action, name, archive):
    head = f'--edge\r\nContent-Disposition: form-data; name="file1"; filename="{name}"\r\n\r\n'
    body = head.encode() + archive + b"\r\n--edge--\r\n"
    return post(action, body, {"Content-Type": "multipart/form-data; boundary=edge"})


def pack(files, tar_format):
    archive = io.BytesIO()
    with tarfile.open(fileobj=archive, mode="w:gz", format=tar_format, encoding="utf-8") as tar:
        for name, text in files.items():
            member = tarfile.TarInfo(f"run/{name}")
            member.size = len(text)
            tar.addfile(member, io.BytesIO(text.encode()))
    return archive.getvalue()


def get(path):
    return urlopen(Request(SERVER + path, headers={"Authorization": f"Bearer {SECRET}"})).read()


def serve_request(request_id, status, tar_format):
    test = json.loads(call("get_request", request_id=request_id))["test_name"]
    call("update_request", request_id=request_id, state="running", start_time=time.strftime("%Y-%m-%dT%H:%M:%S%z"))
    assert call("query_requests", state="running").split() == [request_id]

    run_id = f"{test}-default-1-on-lab1:bbb"
    record = {"name": test, "status": status, "metadata": {"host_name": "lab1", "board": "bbb"}}
    # The last name has a byte that is not UTF-8.
    archive = pack({"run.json": json.dumps(record), LONG_NAME: status, "caf\udce9": ""}, tar_format)
    assert "Left 1 file in the archive only" in upload("put_run", f"run-{run_id}.frp", archive)
    call("update_request", request_id=request_id, state="done", run_id=run_id)

    assert urlopen(SERVER + call("get_run_url", run_id=f"run-{run_id}")).read() == archive
    assert get(f"/fserver-data/files/runs/{run_id}/{LONG_NAME}").decode() == status


call("put_board", **BOARD)
for name in ["Functional.bc", "Functional.zlib"]:
    call("put_request", test_name=name, **BOARD)
first, second = call("query_requests", state="pending", **BOARD).split()
serve_request(first, "PASS", tarfile.GNU_FORMAT)
serve_request(second, "FAIL", tarfile.PAX_FORMAT)
assert call("query_requests", state="done").split() == [first, second]

query = urlencode({"source_spec": "runs/*.json", "cols": "metadata.board,name,status", "sortby": "name"})
for row in json.loads(get(f"/tables?{query}"))["rows"]:
    print(*row["data"].values())
