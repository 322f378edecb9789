// Runs one scenario through viem's test client, on anvil and on the devnet, and compares what each step gives.
import assert from "node:assert/strict";
import { createTestClient, http, pad, publicActions, toHex, walletActions, webSocket } from "viem";
import { hyperliquidEvmTestnet as chain } from "viem/chains";

const stranger = `0x${"51".repeat(20)}`, counter = `0x${"c0".repeat(20)}`, caller = `0x${"ca".repeat(20)}`;
// The counter adds 1 to slot 0, and logs and returns the sum. The caller calls it.
const counterCode = "0x5f54600101805f555f52600760205fa160205ff3";
const callerCode = `0x60205f5f5f5f73${counter.slice(2)}61fffff160205ff3`;
const typeOf = (value) => (value === null ? "null" : typeof value);
const failed = (promise) => promise.then(() => false, () => true);
const pick = (object, ...keys) => Object.fromEntries(keys.map((key) => [key, object[key]]));

async function scenario(url) {
  const connect = (transport) => createTestClient({ mode: "anvil", chain, transport, cacheTime: 0, pollingInterval: 20 }).extend(publicActions).extend(walletActions);
  const c = connect(http(url, { retryCount: 0, timeout: 120_000 }));
  const rpc = (method, ...params) => c.request({ method, params });
  const seen = {};
  const accounts = await c.getAddresses(), [alice, bob] = accounts;
  const fees = { gas: 200_000n, maxFeePerGas: 10n ** 10n, maxPriorityFeePerGas: 1n };
  const mined = async (sending) => c.waitForTransactionReceipt({ hash: await sending });
  const count = (account = alice, to = counter) => c.sendTransaction({ account, to, ...fees });
  const value = async (options) => BigInt((await c.call({ to: counter, ...options })).data);
  const now = async () => (await c.getBlock()).timestamp;
  const height = () => c.getBlockNumber();
  seen.accounts = accounts;

  // The bare replies, which viem drops.
  seen.replies = {};
  for (const [method, ...params] of [
    ["anvil_setBalance", stranger, "0x1"], ["hardhat_setBalance", stranger, "0x1"], ["anvil_setCode", counter, counterCode],
    ["hardhat_setCode", caller, callerCode], ["anvil_setNonce", stranger, "0x5"], ["anvil_setStorageAt", counter, "0x0", pad("0x09")],
    ["anvil_impersonateAccount", stranger], ["hardhat_stopImpersonatingAccount", stranger], ["anvil_autoImpersonateAccount", false],
    ["evm_mine"], ["anvil_mine"], ["hardhat_mine", "0x2"], ["evm_setAutomine", true], ["anvil_getAutomine"], ["anvil_getIntervalMining"],
    ["evm_revert", "0x63"], ["anvil_dropTransaction", pad("0x01")], ["anvil_dropAllTransactions"], ["anvil_removeBlockTimestampInterval"],
    ["anvil_setNextBlockBaseFeePerGas", "0x5f5e100"], ["eth_uninstallFilter", "0x63"], ["net_listening"], ["web3_sha3", "0x01"],
    ["eth_getBlockByNumber", "0xffff", false], ["txpool_status"], ["txpool_content"],
    ["eth_sign", alice, "0x1234"], ["personal_sign", "0x1234", bob],
  ]) seen.replies[method] = await rpc(method, ...params);
  seen.types = [await rpc("evm_snapshot"), await rpc("evm_increaseTime", 1), await rpc("evm_setTime", Number(await now()) + 600)].map(typeOf);

  seen.typedData = await c.signTypedData({
    account: alice, domain: { name: "T", chainId: 998 }, primaryType: "M", types: { M: [{ name: "n", type: "uint256" }] }, message: { n: 10n ** 30n },
  });
  const whole = { from: alice, to: bob, nonce: "0x0", gas: "0x5208", value: "0x1" };
  seen.signed = [
    await rpc("eth_signTransaction", { ...whole, maxFeePerGas: "0x77359400", maxPriorityFeePerGas: "0x1" }),
    await rpc("eth_signTransaction", { ...whole, gasPrice: "0x77359400" }),
  ];

  await c.setBalance({ address: stranger, value: 10n ** 18n });
  seen.set = [await c.getBalance({ address: stranger }), await c.getTransactionCount({ address: stranger }), await value()];
  seen.unknownSender = await failed(count(stranger));
  await c.impersonateAccount({ address: stranger });
  const receipt = await mined(count(stranger, caller));
  seen.impersonated = [pick(receipt, "from", "status", "gasUsed"), (await c.getTransaction({ hash: receipt.transactionHash })).from];
  await c.stopImpersonatingAccount({ address: stranger });
  seen.unsigned = (await mined(c.sendUnsignedTransaction({ from: stranger, to: counter }))).from;
  seen.past = [await value({ blockNumber: receipt.blockNumber - 1n }), await value({ blockNumber: receipt.blockNumber }), await value()];
  seen.overridden = [
    await value({ stateOverride: [{ address: counter, stateDiff: [{ slot: pad("0x0"), value: pad("0x40") }] }] }),
    await value({ stateOverride: [{ address: counter, code: "0x425f5260205ff3" }], blockOverrides: { time: 5_000_000_000n } }),
  ];

  const callTracer = { tracer: "callTracer" };
  const frames = (f) => ({ ...pick(f, "type", "from", "to", "input", "output", "gasUsed", "value"), calls: f.calls?.map(frames) });
  const opcodes = await rpc("debug_traceTransaction", receipt.transactionHash, {});
  seen.traces = {
    transaction: frames(await rpc("debug_traceTransaction", receipt.transactionHash, callTracer)),
    call: frames(await rpc("debug_traceCall", { from: alice, to: caller, gas: "0x30000" }, "latest", callTracer)),
    opcodes: [pick(opcodes, "gas", "failed", "returnValue"), opcodes.structLogs.map((step) => pick(step, "pc", "op", "depth"))],
  };
  for (const [method, block] of [["debug_traceBlockByNumber", toHex(receipt.blockNumber)], ["debug_traceBlockByHash", receipt.blockHash]]) {
    seen.traces[method] = (await rpc(method, block, callTracer)).map((t) => [t.txHash === receipt.transactionHash, frames(t.result)]);
  }

  const id = await c.snapshot(), before = await height();
  await mined(count());
  await c.revert({ id });
  seen.reverted = [await value(), (await height()) - before, await rpc("evm_revert", id)];

  const start = (await now()) + 100_000n;
  await c.setNextBlockTimestamp({ timestamp: start });
  await c.mine({ blocks: 1 });
  seen.time = [(await now()) - start, await failed(c.setNextBlockTimestamp({ timestamp: start - 1n }))];
  await c.increaseTime({ seconds: 86_400 });
  await c.mine({ blocks: 1 });
  seen.time.push(((await now()) - start + 600n) / 3600n);
  await rpc("evm_mine", Number(start) + 200_000);
  await c.setBlockTimestampInterval({ interval: 7 });
  await c.mine({ blocks: 3 });
  seen.time.push((await now()) - start);
  await c.removeBlockTimestampInterval();

  const filters = [await c.createBlockFilter(), await c.createEventFilter({ address: counter }), await c.createPendingTransactionFilter()];
  await c.setAutomine(false);
  const hashes = [await count(), await count(bob), await count()];
  const pool = await c.getTxpoolContent();
  seen.pool = [await c.getAutomine(), await c.getTxpoolStatus(), Object.keys(pool.pending).sort(), Object.keys(pool.pending[alice.toLowerCase()])];
  await c.dropTransaction({ hash: hashes[1] });
  await c.mine({ blocks: 1 });
  const block = await c.getBlock(), changes = await Promise.all(filters.map((filter) => c.getFilterChanges({ filter })));
  seen.filters = [
    block.transactions.map((hash) => hashes.indexOf(hash)), changes[0].map((hash) => hash === block.hash),
    changes[1].map((log) => pick(log, "address", "topics", "data", "logIndex", "removed")), changes[2].map((hash) => hashes.indexOf(hash)),
    await c.getFilterChanges({ filter: filters[1] }), await c.uninstallFilter({ filter: filters[0] }),
  ];

  await c.setIntervalMining({ interval: 1 });
  seen.interval = [await c.getAutomine(), await rpc("anvil_getIntervalMining"), (await mined(count())).status];
  await c.setAutomine(true);

  const ws = connect(webSocket(url.replace("http", "ws"), { timeout: 120_000 }));
  const pushes = [];
  for (const params of [["newHeads"], ["logs", { address: counter }], ["newPendingTransactions"]]) {
    let onData;
    pushes.push(new Promise((resolve) => (onData = (data) => resolve(data.result))));
    await ws.transport.subscribe({ params, onData });
  }
  const last = await mined(count());
  const [head, log, pending] = await Promise.all(pushes);
  seen.subscriptions = [head.hash === last.blockHash, log.data, pending === last.transactionHash];

  await rpc("anvil_reset"); // anvil refuses viem's reset unless it has forked
  seen.reset = [await c.getCode({ address: counter }), await c.getTransactionCount({ address: alice })];
  return seen;
}

assert.deepEqual(await scenario(process.env.DEVNET), await scenario(process.argv[2]));
process.exit(0);
