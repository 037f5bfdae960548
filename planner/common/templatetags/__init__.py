"""The filters and tags of `castplan`, which every template has without loading them."""
