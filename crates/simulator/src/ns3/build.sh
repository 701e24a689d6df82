#!/bin/sh
# Written by Airtime. It needs g++ and Debian's libns3-dev.
cd "$(dirname "$0")" && g++ -O2 -std=c++17 wifi.cc -o wifi -lns3-core -lns3-network -lns3-mobility -lns3-propagation -lns3-wifi
