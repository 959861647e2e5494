Option Explicit

Private WithEvents Host As Application
' The names of workbooks that have opened and are still to be repaired, each between bars.
Private waiting As String

Private Sub Workbook_Open()
    Dim book As Workbook
    On Error Resume Next
    Set Host = Application
    For Each book In Application.Workbooks
        Host_WorkbookOpen book
    Next book
End Sub

' While a workbook leaves Protected View, Excel refuses calls until it is activated.
Private Sub Host_WorkbookOpen(ByVal Wb As Workbook)
    On Error GoTo Finish
    waiting = waiting & "|" & Wb.Name & "|"
    If Application.ProtectedViewWindows.Count > 0 Then Exit Sub
    If Repaired(Wb) Then waiting = Replace(waiting, "|" & Wb.Name & "|", "")
Finish:
End Sub

Private Sub Host_WorkbookActivate(ByVal Wb As Workbook)
    On Error GoTo Finish
    If InStr(waiting, "|" & Wb.Name & "|") = 0 Then Exit Sub
    waiting = Replace(waiting, "|" & Wb.Name & "|", "")
    Repaired Wb
Finish:
End Sub
