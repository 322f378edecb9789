// Reads the server with ethers' Etherscan provider, and compares the answers with the node's own.
import assert from "node:assert/strict";
import { Contract, EtherscanProvider, JsonRpcProvider } from "ethers";

const { SERVER, NODE_RPC, KEY, WALLET, VAULT, TOKEN } = process.env;

// ethers has Etherscan's address built in, and of Hyperliquid's chains it admits only 999.
const local = (url) => SERVER + "/api" + new URL(url).search.replace("chainid=999", "chainid=998");
class Provider extends EtherscanProvider {
  getUrl(module, params) { return local(super.getUrl(module, params)); }
  getPostUrl() { return local(super.getPostUrl()); }
  getPostData(module, params) { return { ...super.getPostData(module, params), chainid: 998 }; }
}
const scan = new Provider(999, KEY);
const node = new JsonRpcProvider(NODE_RPC, 998, { staticNetwork: true, batchMaxCount: 1 });
const same = async (read) => assert.deepEqual(await read(scan), await read(node));

await same((p) => p.getBlockNumber());
await same((p) => p.getBalance(WALLET));
await same((p) => p.getTransactionCount(WALLET));
await same((p) => p.getCode(VAULT));
await same((p) => p.getStorage(TOKEN, 0));
await same((p) => p.estimateGas({ from: WALLET, to: TOKEN, data: "0x313ce567" }));
await same(async (p) => (await p.getFeeData()).gasPrice);
await same((p) => new Contract(TOKEN, ["function balanceOf(address) view returns (uint256)"], p).balanceOf(WALLET));
await assert.rejects(scan.call({ to: TOKEN, data: "0xdeadbeef" }), { code: "CALL_EXCEPTION" });

const history = await scan.fetch("account", { action: "txlist", address: WALLET, startblock: 0, endblock: 99999999, sort: "asc" });
for (const row of history) {
  // A transfer from Core is found too.
  assert.equal((await scan.getTransaction(row.hash)).value, BigInt(row.value));
  assert.equal((await scan.getTransactionReceipt(row.hash)).status, Number(row.txreceipt_status));
}
await same(async (p) => (await p.getBlock(Number(history.at(-1).blockNumber), true)).prefetchedTransactions.map((tx) => tx.hash));
assert.deepEqual(await scan.fetch("account", { action: "tokennfttx", address: WALLET }), []);
assert.deepEqual(await scan.fetch("logs", { action: "getLogs", address: WALLET }), []);
await assert.rejects(scan.fetch("account", { action: "txlist", address: WALLET, endblock: 5000 }), { code: "SERVER_ERROR" });
await assert.rejects(new Provider(999, "a wrong key").getBlockNumber(), { code: "SERVER_ERROR" });

console.log(history.length, "transactions");
node.destroy();
