// Swaps on a Uniswap V2 pair with viem's estimate, when time passes between the estimate and the block.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { erc20Abi, parseEther } from "viem";
import { account, deployToken, evm, mined } from "./evm.mjs";

const rpc = (method, ...params) => evm.request({ method, params });
const { abi, bytecode } = JSON.parse(readFileSync("node_modules/@uniswap/v2-core/build/UniswapV2Pair.json"));
const tokens = [await deployToken(18, account.address, parseEther("1000")), await deployToken(18, account.address, parseEther("1000"))];
const address = (await mined(evm.deployContract({ abi, bytecode: `0x${bytecode}` }))).contractAddress;
const pay = (token, amount) => mined(evm.writeContract({ address: token, abi: erc20Abi, functionName: "transfer", args: [address, parseEther(amount)] }));
// The pair asks its factory for feeTo, and this one answers zero.
const factory = `0x${"fa".repeat(20)}`;
await rpc("anvil_setCode", factory, "0x60205ff3");
await mined(evm.writeContract({ address, abi, functionName: "initialize", args: tokens }));
await rpc("anvil_setStorageAt", address, "0x5", factory);
await pay(tokens[0], "100");
await pay(tokens[1], "100");
await mined(evm.writeContract({ address, abi, functionName: "mint", args: [account.address] }));

const swap = { address, abi, functionName: "swap", args: [0n, parseEther("0.5"), account.address, "0x"] };
for (const mode of ["work", "demand"]) {
  for (const pauseFirst of [false, true]) {
    // The pair is updated in the very second that the latest block has, and the clock is at its start.
    const second = Number((await evm.getBlock()).timestamp) + 100;
    await rpc("evm_setNextBlockTimestamp", second);
    await mined(evm.writeContract({ address, abi, functionName: "sync" }));
    await rpc("evm_setNextBlockTimestamp", second);
    await pay(tokens[0], "1");
    await rpc("devnet_setMining", mode);

    if (pauseFirst) await rpc("devnet_advanceTime", 60);
    const gas = await evm.estimateContractGas(swap);
    if (!pauseFirst) await rpc("devnet_advanceTime", 60);
    const hash = await evm.writeContract({ ...swap, gas });
    await rpc("devnet_setMining", "work");
    const { gasUsed } = await mined(hash);
    assert.ok(gas < (gasUsed * 5n) / 4n, `${gas} is far above ${gasUsed}`);
  }
}
