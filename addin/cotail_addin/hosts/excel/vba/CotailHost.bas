Attribute VB_Name = "CotailHost"
' Passes each call to one Python, through xlwings' DLL and COM server.
' What starts is fixed in CotailSettings. No workbook, folder or profile has a say.
Option Explicit
Option Private Module

Private Declare PtrSafe Function LoadLibraryA Lib "kernel32" (ByVal fileName As String) As LongPtr
Private Declare PtrSafe Function GetActiveWindow Lib "user32" () As LongPtr
Private Declare PtrSafe Function GetClassNameA Lib "user32" (ByVal handle As LongPtr, ByVal buffer As String, ByVal size As Long) As Long
#If Win64 Then
Private Const DLL_NAME As String = "xlwings64-{{xlwings}}.dll"
Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-{{xlwings}}.dll" (ByRef result As Variant, ByVal commandLine As String, ByVal mode As Long) As Long
#Else
Private Const DLL_NAME As String = "xlwings32-{{xlwings}}.dll"
Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-{{xlwings}}.dll" (ByRef result As Variant, ByVal commandLine As String, ByVal mode As Long) As Long
#End If

Private Const START_IF_NEEDED As Long = 1
Private dllLoaded As Boolean
' Kept, so that each cell does not wait for the same failure.
Private startFailure As String

Public Function CotailAnswer(ByVal functionName As String, ByRef arguments As Variant) As Variant
    Dim server As Variant
    On Error GoTo Failed
    If InFunctionWizard() Then
        CotailAnswer = "Press OK to calculate."
    ElseIf Started(server) Then
        CotailAnswer = server.CallUDF("cotail_addin.udfs", functionName, PlainValues(arguments))
    Else
        CotailAnswer = Complaint("Python did not start. Run cotail doctor, then restart Excel.", startFailure)
    End If
    Exit Function
Failed:
    CotailAnswer = Complaint("The call to Python failed. Recalculate, or run cotail doctor.", Err.Description)
End Function

Private Function Started(ByRef server As Variant) As Boolean
    If Len(startFailure) > 0 Then Exit Function
    On Error GoTo Failed
    ' By its full path first: by name alone, Windows would also search the current folder.
    If Not dllLoaded Then dllLoaded = (LoadLibraryA(PythonFolder() & DLL_NAME) <> 0)
    If Not dllLoaded Then dllLoaded = (LoadLibraryA(FolderAbovePython() & DLL_NAME) <> 0)
    If Not dllLoaded Then
        startFailure = "Cannot load " & PythonFolder() & DLL_NAME
    ElseIf XLPyDLLActivateAuto(server, ServerCommand(), START_IF_NEEDED) <> 0 Then
        startFailure = "xlwings says: " & server
    Else
        Started = True
    End If
    Exit Function
Failed:
    startFailure = "Error " & Err.Number & ": " & Err.Description
End Function

' Value2, because Value rounds cells in Currency format to four decimals.
Private Function PlainValues(ByRef arguments As Variant) As Variant
    Dim plain() As Variant, i As Long
    PlainValues = Array()
    If UBound(arguments) < 0 Then Exit Function
    ReDim plain(0 To UBound(arguments))
    For i = 0 To UBound(arguments)
        If Not IsObject(arguments(i)) Then
            plain(i) = arguments(i)
        ElseIf arguments(i).Areas.Count = 1 Then
            plain(i) = arguments(i).Value2
        Else
            plain(i) = "#REF! Select one block of cells, not several."
        End If
    Next i
    PlainValues = plain
End Function

' The toolbar alone is also disabled in other dialogs, where cells must still calculate.
Private Function InFunctionWizard() As Boolean
    Dim buffer As String, filled As Long
    If Application.CommandBars("Standard").Controls(1).Enabled Then Exit Function
    buffer = Space$(64)
    filled = GetClassNameA(GetActiveWindow(), buffer, Len(buffer))
    InFunctionWizard = (Left$(buffer, filled) = "bosa_sdm_XL9")
End Function

Private Function Complaint(ByVal advice As String, ByVal cause As String) As String
    If InStr(cause, "Traceback") > 0 Then cause = ""
    Complaint = Trim$(Left$("#COTAIL! " & advice & " " & Replace(Replace(cause, vbCr, ""), vbLf, " "), 255))
End Function
