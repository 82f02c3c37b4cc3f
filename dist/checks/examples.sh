# The examples in Go, Java and C#, against the archive for Linux. Their compilers are also their linters.
# shellcheck shell=sh source=dist/checks/prelude.sh
. checks/prelude.sh
hide_rust
unpack x86_64-unknown-linux-gnu
cp -r "$root/examples/go" "$root/examples/java" "$root/examples/csharp" .
printf 'route 140\nmodel 12\narrays 160\ncallback 18\n' >expected

# holds PROGRAM...
holds() {
    "$@" | diff expected -
    python3 "$root/ffi-tests/languages/recorded.py" "$@"
    echo "ok $1"
}

(cd go && export CGO_ENABLED=1 CC=cc && [ -z "$(gofmt -l .)" ] && go vet && go build)
holds go/example

javac -Xlint:all,-restricted -Werror java/Example.java
holds java --enable-native-access=ALL-UNNAMED -Djava.library.path="$prefix/lib" -cp java Example

export LD_LIBRARY_PATH="$prefix/lib" DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1 DOTNET_SYSTEM_GLOBALIZATION_INVARIANT=1
dotnet build csharp --verbosity quiet --disable-build-servers --source "$away/csharp" --output built
holds dotnet built/Example.dll
