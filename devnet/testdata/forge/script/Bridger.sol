// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

interface Registry {
    function getTokenIndex(address evmContract) external view returns (uint32);
}

interface Token {
    function transfer(address to, uint256 amount) external returns (bool);
}

/// Makes the calls that hyper-evm-lib's bridgeToCore(address, uint256) makes for an ERC-20.
contract Bridger {
    struct Info {
        string name;
        uint64[] spots;
        uint64 feeShare;
        address deployer;
        address evmContract;
        uint8 szDecimals;
        uint8 weiDecimals;
        int8 extraDecimals;
    }

    function bridge(address token, uint256 amount) external {
        uint32 index = Registry(0x0b51d1A9098cf8a72C325003F44C194D41d7A85B).getTokenIndex(token);
        (bool ok, bytes memory reply) = address(0x80C).staticcall(abi.encode(index));
        require(ok);
        Token(abi.decode(reply, (Info)).evmContract).transfer(address((uint160(0x20) << 152) + index), amount);
    }
}
