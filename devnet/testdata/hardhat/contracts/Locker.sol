// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

interface CoreWriter {
    function sendRawAction(bytes calldata data) external;
}

/// Holds HYPE for its owner until a time, or stakes it on Core.
contract Locker {
    error TooEarly(uint256 until);

    event Withdrawn(uint256 amount, uint256 when);

    uint64 constant HYPE = 1105;

    address public immutable owner;
    uint256 public immutable until;

    modifier onlyOwner() {
        require(msg.sender == owner, "not the owner");
        _;
    }

    constructor(address owner_, uint256 until_) payable {
        (owner, until) = (owner_, until_);
    }

    function withdraw() external onlyOwner {
        if (block.timestamp < until) revert TooEarly(until);
        emit Withdrawn(address(this).balance, block.timestamp);
        payable(owner).transfer(address(this).balance);
    }

    /// Core credits the HYPE before it carries out the same block's action.
    function stake(uint64 coreWei) external onlyOwner {
        (bool ok,) = 0x2222222222222222222222222222222222222222.call{value: uint256(coreWei) * 1e10}("");
        require(ok);
        act(4, coreWei);
    }

    function unstake(uint64 coreWei) external onlyOwner {
        act(5, coreWei);
    }

    function onCore() external view returns (uint64 spot, uint64 staked, uint64 leaving) {
        (, bytes memory reply) = address(0x801).staticcall(abi.encode(address(this), HYPE));
        spot = abi.decode(reply, (uint64));
        (, reply) = address(0x805).staticcall(abi.encode(address(this)));
        (, staked, leaving) = abi.decode(reply, (uint64, uint64, uint64));
    }

    function act(uint24 action, uint64 coreWei) private {
        CoreWriter(0x3333333333333333333333333333333333333333).sendRawAction(abi.encodePacked(uint8(1), action, abi.encode(coreWei)));
    }
}
