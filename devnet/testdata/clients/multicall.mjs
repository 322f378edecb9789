// Reads through Multicall3's address, as viem does for a chain that has it.
import assert from "node:assert/strict";
import { createPublicClient, erc20Abi, http, multicall3Abi, parseAbi, parseEther } from "viem";
import { hyperEvm, hyperliquidEvmTestnet } from "viem/chains";
import { account, evm, mined } from "./evm.mjs";

const multicall = "0xcA11bde05977b3631167028862bE2a173976CA11";
const whype = "0x5555555555555555555555555555555555555555";
const chain = { ...hyperliquidEvmTestnet, contracts: { multicall3: hyperEvm.contracts?.multicall3 ?? { address: multicall } } };
delete chain.contracts.multicall3.blockCreated;
const client = createPublicClient({ chain, transport: http(`${process.env.DEVNET}/evm`), batch: { multicall: true } });

await mined(evm.writeContract({ address: whype, abi: parseAbi(["function deposit() payable"]), functionName: "deposit", value: parseEther("3") }));
const read = (functionName, ...args) => ({ address: whype, abi: erc20Abi, functionName, args });
const [symbol, held, refused, native] = await client.multicall({
  contracts: [
    read("symbol"),
    read("balanceOf", account.address),
    read("transfer", account.address, 1n),
    { address: multicall, abi: multicall3Abi, functionName: "getEthBalance", args: [whype] },
  ],
});
assert.deepEqual([symbol.result, held.result, native.result], ["WHYPE", parseEther("3"), parseEther("3")]);
assert.match(refused.error.message, /balance is too small/);
assert.deepEqual(await Promise.all([client.readContract(read("decimals")), client.readContract(read("totalSupply"))]), [18, parseEther("3")]);
