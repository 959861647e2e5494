Option Explicit

Private WithEvents Host As Application

Private Sub Workbook_Open()
    Dim book As Workbook
    Set Host = Application
    For Each book In Application.Workbooks
        RepairCalls book
    Next book
End Sub

Private Sub Host_WorkbookOpen(ByVal Wb As Workbook)
    RepairCalls Wb
End Sub
