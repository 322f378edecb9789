// Trades on /exchange, and compares /info with the WebSocket and with the SDK's own types.
import assert from "node:assert/strict";
import { EventEmitter, on } from "node:events";
import { readFileSync } from "node:fs";
import { ExchangeClient, HttpTransport, InfoClient, SubscriptionClient, WebSocketTransport } from "@nktkas/hyperliquid";
import { WebSocket } from "ws";
import { account } from "./evm.mjs";

// Node.js has a WebSocket of its own only from version 22, and a CloseEvent from 23.
globalThis.WebSocket ??= WebSocket;
globalThis.CloseEvent ??= class extends Event {};

const url = process.env.DEVNET;
const transport = new HttpTransport({ isTestnet: true, apiUrl: url, rpcUrl: url, timeout: 120_000 });
const socket = new SubscriptionClient({ transport: new WebSocketTransport({ isTestnet: true, url: url.replace("http", "ws") + "/ws", timeout: 120_000 }) });
const info = new InfoClient({ transport });
const exchange = new ExchangeClient({ transport, wallet: account });
const user = account.address;

async function control(method, ...params) {
  const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "devnet_" + method, params });
  const reply = await (await fetch(url + "/evm", { method: "POST", headers: { "content-type": "application/json" }, body })).json();
  assert.equal(reply.error, undefined);
}

// until returns the feed's first message that passes a test.
async function follow(type) {
  const events = new EventEmitter();
  const queue = on(events, "data");
  await socket[type]({ user }, (data) => events.emit("data", data));
  return async function until(test = () => true) {
    const data = (await queue.next()).value[0];
    return test(data) ? data : until(test);
  };
}

// The SDK does not check replies, so read their fields from its declarations.
const declarations = readFileSync("node_modules/@nktkas/hyperliquid/esm/api/info/_methods/_base/_schemas.d.ts", "utf8");
function hasType(name, { cloid, ...value }) {
  const body = declarations.match(new RegExp(`export type ${name} = \\{(.*?)\\n\\};`, "s"))[1];
  const fields = [...body.matchAll(/^ +(\w+)(\??): (.*);$/gm)].filter(([, key]) => key !== "cloid");
  assert.deepEqual(Object.keys(value).filter((key) => !fields.some((field) => field[1] === key)), [], name);
  for (const [, key, optional, type] of fields) {
    const v = value[key];
    const spellings = [typeof v, JSON.stringify(v), Array.isArray(v) && `${name}[]`, /^0x/.test(v) && "`0x${string}`"];
    assert.ok((optional && v === undefined) || type.split(" | ").some((t) => spellings.includes(t)), `${name}.${key} is ${v}, not ${type}`);
  }
}

const [fills, events, updates, states, open] = await Promise.all(["userFills", "userEvents", "orderUpdates", "clearinghouseState", "openOrders"].map(follow));
assert.deepEqual(await fills(), { isSnapshot: true, user: user.toLowerCase(), fills: [] });

const limit = (b, p, s, tif, more) => ({ a: 3, b, p, s, r: false, t: { limit: { tif } }, ...more });
const [c, other] = ["c7", "c8"].map((byte) => "0x" + byte.repeat(16)); // the SDK would send a small one to orderStatus as a number
const builder = { b: "0x70997970c51812dc3a010c7d01b50e0d17dc79c8", f: 10 };
const orders = [limit(true, "101000", "0.02", "FrontendMarket", { c }), limit(false, "110000", "0.01", "Alo", { r: true }), limit(true, "90000", "0.01", "Gtc", { c: other })];

await exchange.updateLeverage({ asset: 3, isCross: true, leverage: 5 });
await assert.rejects(exchange.order({ orders: orders.slice(0, 1), grouping: "na", builder }), /has not been approved/);
await exchange.approveBuilderFee({ maxFeeRate: "0.01%", builder: builder.b });
assert.equal(await info.maxBuilderFee({ user, builder: builder.b }), 10);
assert.deepEqual((await exchange.order({ orders: orders.slice(0, 1), grouping: "na", builder })).response.data.statuses, [
  { filled: { totalSz: "0.02", avgPx: "100000.0", oid: 1, cloid: c } },
]);
assert.deepEqual((await exchange.order({ orders: orders.slice(1), grouping: "na" })).response.data.statuses, [{ resting: { oid: 2 } }, { resting: { oid: 3, cloid: other } }]);
await assert.rejects(exchange.order({ orders: [limit(true, "100000", "1", "Ioc")], grouping: "na" }), /Insufficient margin/);

const resting = await info.frontendOpenOrders({ user });
assert.deepEqual((await open((data) => data.orders.length === 2)).orders, resting);
resting.forEach((order) => hasType("FrontendOpenOrder", order));
const short = await info.openOrders({ user });
assert.deepEqual(short.map((order) => [order.oid, order.cloid, order.reduceOnly]), [[3, other, undefined], [2, undefined, true]]);
short.forEach((order) => hasType("OpenOrder", order));
assert.deepEqual(await info.openOrders({ user, dex: "test" }), []);

await exchange.cancelByCloid({ cancels: [{ asset: 3, cloid: other }] });
await control("setPerpPrice", "BTC", "111000", "111000");

const pushed = [...(await fills()).fills, ...(await fills()).fills];
assert.deepEqual([...(await events()).fills, ...(await events()).fills], pushed);
assert.deepEqual(await info.userFillsByTime({ user, startTime: 0 }), pushed);
assert.deepEqual(await info.userFillsByTime({ user, startTime: 0, endTime: 1 }), []);
assert.deepEqual((await info.userFills({ user })).reverse(), pushed);
assert.deepEqual(pushed.map((f) => [f.dir, f.px, f.closedPnl, f.fee, f.builderFee, f.cloid]), [
  ["Open Long", "100000.0", "0.0", "1.1", "0.2", c],
  ["Close Long", "110000.0", "100.0", "0.165", undefined, undefined],
]);
pushed.forEach((fill) => hasType("UserFill", fill));

const history = (await info.historicalOrders({ user })).reverse();
const brief = (u) => `${u.order.oid} ${u.status} ${u.order.sz}`;
assert.deepEqual(history.map(brief), ["1 open 0.02", "1 filled 0.0", "2 open 0.01", "3 open 0.01", "4 perpMarginRejected 1.0", "3 canceled 0.01", "2 filled 0.0"]);
const heard = [];
while (heard.length < history.length) heard.push(...(await updates()));
assert.deepEqual(heard.map(brief), history.map(brief));
heard.forEach((u) => hasType("OpenOrder", u.order));
assert.deepEqual(await info.orderStatus({ user, oid: c }), { status: "order", order: history[1] });
assert.deepEqual(await info.orderStatus({ user, oid: 9 }), { status: "unknownOid" });

const state = await info.clearinghouseState({ user });
const { clearinghouseState } = await states((data) => data.clearinghouseState.marginSummary.accountValue === "1208.735");
assert.deepEqual({ ...clearinghouseState, time: 0 }, { ...state, time: 0 });
assert.deepEqual(state.assetPositions[0].position.leverage, { type: "cross", value: 5 });
process.exit(0);
