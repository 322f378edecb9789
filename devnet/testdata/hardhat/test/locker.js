const { expect } = require("chai");
const { ethers, network } = require("hardhat");
const helpers = require("@nomicfoundation/hardhat-network-helpers");

const { loadFixture, time } = helpers;
const ten = ethers.parseEther("10");
// Nobody has this address's key.
const stranger = "0x00000000000000000000000000000000DeaDBeef";
let deployments = 0;

async function deploy() {
  deployments++;
  const until = (await time.latest()) + time.duration.years(1);
  const locker = await ethers.deployContract("Locker", [stranger, until], { value: ten });
  await network.provider.send("devnet_activate", [locker.target]);
  await helpers.setBalance(stranger, ethers.parseEther("1"));
  const owner = await ethers.getImpersonatedSigner(stranger);
  return { locker, owned: locker.connect(owner), owner, until };
}

describe("Locker", () => {
  it("opens at the very second, for its impersonated owner", async () => {
    const { locker, owned, owner, until } = await loadFixture(deploy);
    await time.setNextBlockTimestamp(until - 1);
    await expect(owned.withdraw()).to.be.revertedWithCustomError(locker, "TooEarly").withArgs(until);
    await time.setNextBlockTimestamp(until);
    await expect(locker.withdraw()).to.be.revertedWith("not the owner");
    const tx = await owned.withdraw();
    await expect(tx).to.emit(locker, "Withdrawn").withArgs(ten, until);
    await expect(tx).to.changeEtherBalances([owner, locker], [ten, -ten]);
  });

  it("is locked and full again after loadFixture", async () => {
    const { locker, owned, until } = await loadFixture(deploy);
    expect(deployments).to.equal(1);
    expect(await ethers.provider.getBalance(locker)).to.equal(ten);
    await expect(owned.withdraw()).to.be.revertedWithCustomError(locker, "TooEarly");
    await time.increaseTo(until);
    await expect(owned.withdraw()).not.to.be.reverted;
  });

  it("waits seven days to unstake on Core, also after a revert", async () => {
    const { locker, owned } = await loadFixture(deploy);
    await owned.stake(5e8);
    await owned.unstake(2e8);
    const queued = await helpers.takeSnapshot();
    for (let round = 0; round < 2; round++) {
      await time.increase(time.duration.days(6));
      expect([...(await locker.onCore())]).to.deep.equal([0n, 300_000_000n, 200_000_000n]);
      await time.increase(time.duration.days(1) + 1);
      expect([...(await locker.onCore())]).to.deep.equal([200_000_000n, 300_000_000n, 0n]);
      await queued.restore();
    }
  });

  it("has nothing on Core after loadFixture", async () => {
    const { locker } = await loadFixture(deploy);
    await time.increase(time.duration.days(8));
    expect([...(await locker.onCore())]).to.deep.equal([0n, 0n, 0n]);
  });

  it("sends as a contract, until impersonation stops", async () => {
    const { locker } = await loadFixture(deploy);
    const asLocker = await ethers.getImpersonatedSigner(locker.target);
    await expect(asLocker.sendTransaction({ to: stranger, value: 7 })).to.changeEtherBalance(stranger, 7);
    await helpers.stopImpersonatingAccount(locker.target);
    await expect(asLocker.sendTransaction({ to: stranger, value: 7 })).to.be.rejectedWith("unknown account");
  });

  it("mines many blocks, and several transactions in one", async () => {
    await loadFixture(deploy);
    const [alice, bob] = await ethers.getSigners();
    const first = (await time.latestBlock()) + 1;
    await helpers.mine(100, { interval: 12 });
    expect(await time.latestBlock()).to.equal(first + 99);
    expect(await time.latest()).to.equal((await ethers.provider.getBlock(first)).timestamp + 99 * 12);

    await network.provider.send("evm_setAutomine", [false]);
    const sent = [await alice.sendTransaction({ to: bob, value: 1 }), await alice.sendTransaction({ to: bob, value: 2 })];
    await helpers.mine();
    expect((await ethers.provider.getBlock("latest")).transactions).to.deep.equal(sent.map((tx) => tx.hash));
    await network.provider.send("evm_setAutomine", [true]);
  });

  it("sets storage, code and nonces", async () => {
    await loadFixture(deploy);
    await helpers.setStorageAt(stranger, 3, 42);
    await helpers.setCode(stranger, "0x6003545f5260205ff3"); // returns slot 3
    await helpers.setNonce(stranger, 9);
    expect(BigInt(await ethers.provider.call({ to: stranger }))).to.equal(42n);
    expect(await ethers.provider.getTransactionCount(stranger)).to.equal(9);
  });

  it("signs messages and typed data", async () => {
    const [alice] = await ethers.getSigners();
    expect(ethers.verifyMessage("hello", await alice.signMessage("hello"))).to.equal(alice.address);
    const typed = [{ name: "Locker", chainId: 998 }, { Permit: [{ name: "value", type: "uint256" }] }, { value: ten }];
    expect(ethers.verifyTypedData(...typed, await alice.signTypedData(...typed))).to.equal(alice.address);
  });
});
