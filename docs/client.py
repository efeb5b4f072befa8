"""Sends a recording and saves its take: python3 client.py http://127.0.0.1:8080 FILE.jsonl"""
import json, sys, time
from urllib.request import urlopen, urlretrieve

gateway, recording, take = sys.argv[1], sys.argv[2], time.strftime("%Y%m%d-%H%M%S")
with open(recording, encoding="utf-8") as lines:
    frames = [{**json.loads(line), "performer": "guest", "take": take} for line in lines]
frames.append({"performer": "guest", "end": True})
print(json.load(urlopen(f"{gateway}/frames", json.dumps(frames).encode())))

done = []
while not done:
    time.sleep(0.5)
    done = [t for t in json.load(urlopen(f"{gateway}/takes?performer=guest")) if t["take"] == take]
for link in done[0]["links"]:
    print("saved", urlretrieve(gateway + link, link.split("/")[-1])[0])
