# The browser that drives the explorer.
apt_install chromium
