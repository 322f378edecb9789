// Reads a served state with viem and ethers: at past blocks, with overrides, and a revert.
import assert from 'node:assert/strict'
import { Contract, JsonRpcProvider } from 'ethers'
import { createPublicClient, http, parseAbi } from 'viem'

const { SERVER, VAULT, PAYEE, PAID, READ, PRICE } = process.env
const [paid, read, price] = [PAID, READ, PRICE].map(BigInt)
const signatures = ['function oraclePx(uint32 perp) view returns (uint64)']
const oracle = { address: VAULT, abi: parseAbi(signatures), functionName: 'oraclePx', args: [0] }
const word = (n) => '0x' + n.toString(16).padStart(64, '0')

const viem = createPublicClient({ transport: http(SERVER, { retryCount: 0 }) })
assert.equal(await viem.getBalance({ address: PAYEE, blockNumber: paid - 1n }), 0n)
assert.equal(await viem.getBalance({ address: PAYEE, blockNumber: paid }), 7n)
assert.equal(await viem.getBalance({ address: PAYEE }), 7n)
assert.equal(await viem.readContract({ ...oracle, blockNumber: read }), price)
await assert.rejects(viem.readContract({ ...oracle, blockNumber: paid }), /no record of that read/)
// This code returns the block's time, and here stands in for the oracle's precompile.
const time = '0x425f5260205ff3'
assert.equal(await viem.readContract({
  ...oracle, blockNumber: paid, blockOverrides: { time: 5n },
  stateOverride: [{ address: '0x0000000000000000000000000000000000000807', code: time }],
}), 5n)
const slotOne = { address: PAYEE, code: '0x6001545f5260205ff3', state: [{ slot: word(1), value: word(9) }] }
assert.equal((await viem.call({ to: PAYEE, stateOverride: [slotOne] })).data, word(9))

const ethers = new JsonRpcProvider(SERVER)
const { hash } = await ethers.getBlock(paid)
assert.equal(await ethers.getBalance(PAYEE, hash), 7n)
assert.equal(await ethers.getCode(VAULT, 0), '0x')
assert.equal(await ethers.getTransactionCount(VAULT), 1)
assert.equal(await ethers.getStorage(PAYEE, 0), word(0))
assert.equal(await new Contract(VAULT, signatures, ethers).oraclePx(0, { blockTag: read }), price)
await assert.rejects(ethers.call({ to: VAULT, data: '0x12345678' }), { code: 'CALL_EXCEPTION' })
console.log('ok')
process.exit(0)
