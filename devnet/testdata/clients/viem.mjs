// Deploys a contract, moves PURR, HYPE and USDC to Core, and prints the contract.
import assert from "node:assert/strict";
import { erc20Abi, parseAbi, parseEther } from "viem";
import { account, deployToken, evm, hypeAddress, mined, systemAddress } from "./evm.mjs";

const purr = "0xa9056c15938f9aff34cd497c722ce33db0c2fd57";
const usdc = "0x2B3370eE501B4a559b57D449569354196457D8Ab";
const wallet = "0x0B80659a4076E9E93C7DbE0f10675A16a3e5C206";
const write = (address, abi, functionName, ...args) => mined(evm.writeContract({ address, abi, functionName, args }));

const contract = await deployToken(6, account.address, 42n);
assert.equal(await evm.readContract({ address: contract, abi: erc20Abi, functionName: "totalSupply" }), 42n);

await write(purr, erc20Abi, "transfer", systemAddress(1), parseEther("3.5"));
await mined(evm.sendTransaction({ to: hypeAddress, value: parseEther("2") }));
await write(usdc, erc20Abi, "approve", wallet, 4_000_000n);
await write(wallet, parseAbi(["function deposit(uint256, uint32)"]), "deposit", 4_000_000n, 2 ** 32 - 1);

const [event] = await evm.getContractEvents({ address: purr, abi: erc20Abi, eventName: "Transfer", fromBlock: 1n });
assert.equal(event.args.value, parseEther("3.5"));
console.log(contract);
