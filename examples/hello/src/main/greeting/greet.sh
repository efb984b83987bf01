# Sees GREETING and BUILD_NUMBER, and reads only the first.
read -r name <src/main/greeting/name.txt
echo "${GREETING:-Hello}, $name" >"$1"
