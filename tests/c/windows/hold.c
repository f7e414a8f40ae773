// hold FILE MILLISECONDS COMMAND: runs the command while reading the file as Excel does, which lets nobody write
// or replace it. It lets go that long after the command has begun to replace it, or when the command ends.
#include <stdlib.h>
#include <windows.h>

int main(int count, char **arguments) {
    if (count != 4) return 100;
    HANDLE file = CreateFileA(arguments[1], GENERIC_READ, FILE_SHARE_READ, NULL, OPEN_EXISTING, 0, NULL);
    STARTUPINFOA startup = {.cb = sizeof startup};
    PROCESS_INFORMATION child;
    if (file == INVALID_HANDLE_VALUE || !CreateProcessA(NULL, arguments[3], NULL, NULL, FALSE, 0, NULL, NULL, &startup, &child)) return 101;

    // The draft has content only when it is about to take the file's place.
    for (WIN32_FIND_DATAA draft = {0}; !draft.nFileSizeLow && WaitForSingleObject(child.hProcess, 10) == WAIT_TIMEOUT;) {
        HANDLE search = FindFirstFileA(".shoptune-*", &draft);
        if (search != INVALID_HANDLE_VALUE) FindClose(search);
    }
    WaitForSingleObject(child.hProcess, (DWORD)atoi(arguments[2]));
    CloseHandle(file);
    DWORD code = 102;
    WaitForSingleObject(child.hProcess, INFINITE);
    GetExitCodeProcess(child.hProcess, &code);
    return (int)code;
}
