// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {ERC20Permit} from "@openzeppelin/contracts/token/ERC20/extensions/ERC20Permit.sol";
import {StorageSlot} from "@openzeppelin/contracts/utils/StorageSlot.sol";

/// An ERC-20 of fixed supply, with no owner, that can be linked to a HIP-1 token.
contract LinkableToken is ERC20Permit {
    /// HyperCore lets the address in this slot finalize a link.
    bytes32 private constant FINALIZER_SLOT = keccak256("HyperCore deployer");

    uint8 private immutable DECIMALS;

    /// @param holder gets the whole supply. For a token that exists on Core, it is the token's system address.
    /// @param supply is in the token's smallest unit.
    /// @param linkFinalizer may finalize the link, and can do nothing else.
    constructor(
        string memory tokenName,
        string memory tokenSymbol,
        uint8 tokenDecimals,
        address holder,
        uint256 supply,
        address linkFinalizer
    ) ERC20(tokenName, tokenSymbol) ERC20Permit(tokenName) {
        DECIMALS = tokenDecimals;
        StorageSlot.getAddressSlot(FINALIZER_SLOT).value = linkFinalizer;
        _mint(holder, supply);
    }

    function decimals() public view override returns (uint8) {
        return DECIMALS;
    }

    function finalizer() external view returns (address) {
        return StorageSlot.getAddressSlot(FINALIZER_SLOT).value;
    }
}
