// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {cheats, forwardCoreReads} from "./CoreReads.sol";

function oraclePx(uint32 perp) view returns (uint64) {
    (bool ok, bytes memory reply) = address(0x807).staticcall(abi.encode(perp));
    require(ok && reply.length > 0, "no answer");
    return abi.decode(reply, (uint64));
}

/// Keeps BTC's price at the time of its deployment.
contract Strike {
    uint64 public immutable price = oraclePx(3);
}

contract CoreReadsTest {
    function test_forgeAloneHasNoPrecompiles() external view {
        (, bytes memory reply) = address(0x807).staticcall(abi.encode(3));
        require(reply.length == 0);
    }

    function test_readsFollowTheDevnet() external {
        forwardCoreReads();
        cheats.rpc("devnet_setPerpPrice", '["BTC", "61000", "60000"]');
        require(new Strike().price() == 600_000);
        cheats.rpc("devnet_setPerpPrice", '["BTC", "61000", "59000.5"]');
        require(oraclePx(3) == 590_005);

        (, bytes memory reply) = address(0x801).staticcall(abi.encode(0x70997970C51812dc3A010C7d01b50e0d17dc79C8, 1));
        (uint64 total, uint64 hold,) = abi.decode(reply, (uint64, uint64, uint64));
        require(total == 10_000e5 && hold == 0);
        (bool ok,) = address(0x807).staticcall(abi.encode(99));
        require(!ok, "an unknown perp fails");
    }
}

interface Broadcasts {
    function startBroadcast() external;
}

contract DeployStrike {
    function run() external {
        forwardCoreReads();
        Broadcasts(address(cheats)).startBroadcast();
        new Strike();
    }
}
